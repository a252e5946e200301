const NOTES_HZ = [660, 880];
const NOTE_GAP_SECONDS = 0.09;
const FADE_SECONDS = 0.35;

/** Two soft notes, made on the spot so that there is no sound file to fetch. */
export function createChime(isOn: () => boolean): () => void {
  let audio: AudioContext | undefined;
  // A browser starts sound only from within a tap or a key press.
  const wake = () => {
    if (!isOn() || typeof AudioContext === "undefined") return;
    audio ??= new AudioContext();
    if (audio.state !== "running") audio.resume().catch(() => {});
  };
  addEventListener("click", wake);
  addEventListener("keydown", wake);
  return () => {
    if (!isOn() || audio?.state !== "running") return;
    for (const [index, frequency] of NOTES_HZ.entries()) {
      const start = audio.currentTime + index * NOTE_GAP_SECONDS;
      const tone = new OscillatorNode(audio, { frequency });
      const volume = new GainNode(audio);
      volume.gain.setValueAtTime(0.07, start).exponentialRampToValueAtTime(0.0001, start + FADE_SECONDS);
      tone.connect(volume).connect(audio.destination);
      tone.start(start);
      tone.stop(start + FADE_SECONDS);
    }
  };
}
