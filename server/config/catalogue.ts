import { z } from "zod";
import { SETTING_GROUPS, type SettingName, settingsSchema } from "./schema.ts";

/** One setting as the command line and the docs show it. */
export interface SettingInfo {
  name: SettingName;
  group: string;
  type: "string" | "integer" | "boolean" | "array";
  description: string;
  fallback: unknown;
  choices: string[] | null;
  secret: boolean;
  /** With its placeholder. Null where the value must not show in a process list. */
  flag: string | null;
  variable: string;
}

interface Property {
  type: SettingInfo["type"];
  description: string;
  default?: unknown;
  enum?: string[];
  placeholder?: string;
  secret?: boolean;
}

export const kebabCase = (name: string): string => name.replace(/[A-Z]/g, "-$&").toLowerCase();

function flagOf(name: string, property: Property): string | null {
  if (property.type === "boolean") return `--${property.default ? "no-" : ""}${kebabCase(name)}`;
  const placeholder = property.type === "integer" ? "N" : property.placeholder;
  return placeholder ? `--${kebabCase(name)} <${placeholder}>` : null;
}

export function catalogue(): SettingInfo[] {
  const properties = z.toJSONSchema(settingsSchema, { io: "input" }).properties as Record<string, Property>;
  return Object.entries(SETTING_GROUPS).flatMap(([group, shape]) =>
    Object.keys(shape).map((name) => {
      const property = properties[name];
      return {
        name: name as SettingName,
        group,
        type: property.type,
        description: property.description,
        fallback: property.default,
        choices: property.enum ?? null,
        secret: property.secret ?? false,
        flag: flagOf(name, property),
        variable: `BIGTWO_${kebabCase(name).replaceAll("-", "_").toUpperCase()}`,
      };
    }),
  );
}

/** The description, with the choices where there are few. */
export function helpOf({ description, choices, type }: SettingInfo): string {
  if (choices) return `${description}: ${choices.join(", ")}`;
  return type === "array" ? `${description} (repeat it, or use commas)` : description;
}
