// Other tools' globs, rewritten to match the same files under our rules, which are Git's.

const tidy = (glob: string): string => glob.replace(/(?<=^|\/)(\*\*\/)+(?=\*\*(\/|$))/g, '').replace(/\*\*\/\*$/, '**');

/** `{js}` is a slip that the other tools read as `js`. */
export const withoutLoneBraces = (glob: string): string => glob.replace(/(?<![\\$])\{(?![^}]*\.\.)([^{},]*)\}/g, '$1');

/** Expands only the braces that hide a folder or a star, and leaves `*.{js,ts}` as it is. */
function expandStructure(glob: string): string[] {
  const group = [...glob.matchAll(/(?<!\\)\{((?:[^{}]|\{[^{}]*\})*)\}/g)].find(([text]) => /[*/]/.test(text));
  if (!group) return [glob];
  const [before, after] = [glob.slice(0, group.index), glob.slice(group.index + group[0].length)];
  return group[1]!.split(/,(?![^{]*\})/).flatMap((choice) => expandStructure(before + choice + after));
}

function combine(choices: string[][], separator: string): string[] {
  return choices.reduce((heads, tails) => heads.flatMap((head) => tails.map((tail) => head + separator + tail)));
}

/** The ways in which one part of a path can be read, if its stars may cross folders. */
function readingsOf(part: string, isLast: boolean): string[] {
  if (/^\*+$/.test(part)) return [isLast ? '**' : '*/**'];
  const pieces = part.split(/(\*+(?!\())(?![^(]*\))/).map((piece, position, all) => {
    if (position % 2 === 0) return [piece];
    return position === 1 && all[0] === '' ? ['**/*'] : ['*', '*/**/*'];
  });
  return combine(pieces, '');
}

/** For lefthook and nano-staged, whose `*` crosses `/`. */
export function fromCrossingStars(glob: string): string[] {
  const all = expandStructure(withoutLoneBraces(glob)).flatMap((plain) => {
    const parts = plain.split('/');
    return combine(
      parts.map((part, position) => readingsOf(part, position === parts.length - 1)),
      '/',
    );
  });
  return [...new Set(all.map(tidy))];
}

/** lint-staged takes a regular expression's groups too, as in `*.(js|ts)`. */
function withExtglobs(glob: string): string {
  return glob.replace(
    /(?<![\\@+*?!])\(([^()]*)\)([?+](?!\())?/g,
    (_, choices: string, count = '@') => `${count}(${choices})`,
  );
}

/** Braces within !( ) are choices of what is left out. Before more text, lint-staged leaves out all that starts so. */
function withPlainNegations(glob: string): string {
  const spellOut = (text: string): string[] => {
    const [, before, choices, after] = /^([^{]*)\{([^{}]*)\}(.*)$/.exec(text) ?? [];
    return choices === undefined ? [text] : choices.split(',').flatMap((choice) => spellOut(before + choice + after));
  };
  return glob.replace(/!\(([^()]*)\)(?=(\.?))/g, (_, inner: string, dot: string) => {
    const choices = inner.split('|').flatMap(spellOut);
    return `!(${choices.map((choice) => (dot && !inner.includes('*') ? `${choice}*` : choice)).join('|')})`;
  });
}

/** With no `/`, lint-staged matches the base name at any depth. So it does for a leading `**.js`. */
export function fromLintStaged(glob: string): string[] {
  const [, excluded] = /^!\(([^()]*\/[^()]*)\)$/.exec(glob) ?? [];
  if (excluded !== undefined) return excluded.split('|').map((choice) => `!${choice}`);
  const negation = /^!(?!\()/.exec(glob)?.[0] ?? '';
  const body = withExtglobs(withPlainNegations(withoutLoneBraces(glob.slice(negation.length)))).replace(/^\.\//, '');
  const isAnywhere = !glob.includes('/') || /^\*\*[^/]/.test(body);
  const singleStars = body.replace(/(?<=[^/*])\*{2,}(?!\()|\*{2,}(?=[^/*(])/g, '*');
  return [negation + tidy(isAnywhere ? `**/${singleStars}` : singleStars)];
}

export function fromNanoStaged(glob: string): string[] {
  return glob.includes('/') ? [withoutLoneBraces(glob)] : fromCrossingStars(glob);
}

/** What the author of a glob is unlikely to have meant. It is copied all the same. */
export function slipsIn(glob: string): string[] {
  return /\{[^}]*,\s/.test(glob) ? [`The space in "${glob}" is part of the name, as it was before.`] : [];
}
