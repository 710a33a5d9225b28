// Keeps users' text as text in shells, regular expressions and Git's pathspecs.

/** Quotes always, so that no word can be taken for a keyword or an assignment. */
export function quoteSh(words: string | string[]): string {
  return [words]
    .flat()
    .map((word) => `'${word.replaceAll("'", "'\\''")}'`)
    .join(' ');
}

/** Quotes only where needed, for a line that people will read and paste. */
export function quoteForPeople(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : quoteSh(word);
}

export function quoteRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

export function quoteGlob(text: string): string {
  return text.replace(/[\\*?[]/g, '\\$&');
}
