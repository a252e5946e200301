import { useLayoutEffect, useRef } from "preact/hooks";

const TEXT_FIELDS = "input:not([type=checkbox]), select";

/** Keys, by lower-case name, that work anywhere on the screen but in a field or a dialog. */
export function useKeys(actions: Readonly<Record<string, () => unknown>>): void {
  const latest = useRef(actions);
  latest.current = actions;
  useLayoutEffect(() => {
    function press(event: KeyboardEvent) {
      if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
      if (event.target instanceof Element && event.target.closest(`${TEXT_FIELDS}, dialog`)) return;
      const action = latest.current[event.key.toLowerCase()];
      if (!action) return;
      event.preventDefault();
      // A letter that is held down must not pass turn after turn.
      if (!event.repeat || event.key.length > 1) action();
    }
    addEventListener("keydown", press);
    return () => removeEventListener("keydown", press);
  }, []);
}
