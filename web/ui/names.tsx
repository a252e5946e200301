import { localName } from "../i18n/translate.ts";
import { useApp } from "../state/context.ts";

/** A player's name, set apart from the direction of the text around it. By default it is cut to one line. */
export function Name({ name, look = "name" }: { name: string; look?: string }) {
  return <bdi class={look}>{localName(useApp().t, name)}</bdi>;
}

/** Several names on one line. */
export function Names({ names }: { names: readonly string[] }) {
  return (
    <span class="name">
      {names.map((name, index) => (
        <>
          {index > 0 && ", "}
          <Name name={name} look="" />
        </>
      ))}
    </span>
  );
}
