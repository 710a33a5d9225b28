// Plain data, as it comes from a Gruntfile or from JSON.

export type Options = Record<string, unknown>;

export function isObject(value: unknown): value is Options {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isTextList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === 'string');
}

export const namesOf = (items: {name: string}[]): string[] => items.map(({name}) => name);
