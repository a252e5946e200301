/** Several names on one line, each set apart from the direction of the others. */
export function Names({ names }: { names: readonly string[] }) {
  return (
    <span class="name">
      {names.map((name, index) => (
        <>
          {index > 0 && ", "}
          <bdi>{name}</bdi>
        </>
      ))}
    </span>
  );
}
