// Keeps users' text as text in shells, regular expressions and Git's pathspecs.
import path = require('node:path');
import messages = require('./messages.cjs');

/** Quotes always, so that no word can be taken for a keyword or an assignment. */
function sh(words: string | string[]): string {
  return [words]
    .flat()
    .map((word) => `'${word.replaceAll("'", "'\\''")}'`)
    .join(' ');
}

/** Quotes only where needed, for a line that people will read and paste. */
function forPeople(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : sh(word);
}

function regExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

function glob(text: string): string {
  return text.replace(/[\\*?[]/g, '\\$&');
}

function expandBraces(pattern: string): string[] {
  const innermost = /(?<!\\)\{([^{}]*,[^{}]*)\}/.exec(pattern);
  if (!innermost) return [pattern];
  const before = pattern.slice(0, innermost.index);
  const after = pattern.slice(innermost.index + innermost[0].length);
  const choices = innermost[1]!.split(',');
  return [...new Set(choices.flatMap((choice) => expandBraces(before + choice + after)))];
}

/** Turns globs relative to the project, with `!` to exclude, into Git pathspecs. */
function pathspecs(patterns: string[], prefix: string): string[] {
  const onlyExcludes = patterns.length > 0 && patterns.every((pattern) => pattern.startsWith('!'));
  return (onlyExcludes ? ['**', ...patterns] : patterns).flatMap(expandBraces).map((pattern) => {
    const relative = pattern.replace(/^!/, '');
    const fromTop = path.posix.join(glob(prefix), relative);
    if (path.posix.isAbsolute(relative) || /^\.\.(\/|$)/.test(fromTop)) {
      throw new messages.Problem(
        `"${pattern}" is not inside the repository.`,
        'Give a path relative to the Gruntfile.',
      );
    }
    const magic = pattern.startsWith('!') ? 'top,glob,exclude' : 'top,glob';
    return `:(${magic})${/^\.\/?$/.test(fromTop) ? '**' : fromTop}`;
  });
}

export = {sh, forPeople, regExp, glob, pathspecs};
