// Which program runs a script.

export type Language = 'node' | 'sh' | 'other';

const BY_EXTENSION: Record<string, string | undefined> = {js: 'node', cjs: 'node', sh: 'sh', bash: 'bash'};

/** The words of a `#!` line, without `env`. Undefined if the text does not start with one. */
export function parseHashbang(text: string): string[] | undefined {
  const words = /^#!\s*(\S.*)/
    .exec(text)?.[1]
    ?.trim()
    .split(/\s+/)
    .filter((word) => word !== '-');
  if (words?.[0] === '/bin/sh') words[0] = 'sh';
  return words?.[0]?.endsWith('/env') ? words.slice(words[1] === '-S' ? 2 : 1) : words;
}

export function languageOf([program = '']: string[]): Language {
  if (/(^|[\\/])node(js|\.exe)?$/.test(program)) return 'node';
  return /(^|[\\/])(ba|da|a|k|mk)?sh(\.exe)?$/.test(program) ? 'sh' : 'other';
}

/** A script's own `#!` line wins. The option does, unless the name says another language. */
export function chooseInterpreter(text: string, name: string, option: string | undefined): string[] {
  const program = BY_EXTENSION[/\.(\w+)(\.hbs?|\.handlebars)?$/.exec(name)?.[1] ?? ''];
  const fromOption = option === undefined ? undefined : (parseHashbang(option) ?? option.split(/\s+/));
  const contradicts =
    program && fromOption && languageOf(fromOption) !== 'other' && languageOf(fromOption) !== languageOf([program]);
  return parseHashbang(text) ?? (contradicts ? undefined : fromOption) ?? [program ?? 'node'];
}
