// Makes Git see our files, and formatters overlook them.
import type {Draft} from './draft.js';
import {insertLines} from './text-file.js';

const HEADING = '# generator-githooks';
const BLOCK = new RegExp(
  `(^|\\n)${HEADING}\\r?\\n(!?/[^\\n]*(hooks|yo-rc|Gruntfile)[^\\n]*(\\n|$)|!?/hooks/\\n)*`,
  'i',
);

export const NOT_FOR_PRETTIER = [
  '/hooks/lib/*.cjs',
  '/hooks/lib/update.schema.json',
  '/hooks/**/*.hbs',
  '/hooks/data/update.json',
];

export function addPatterns(draft: Draft, name: string, patterns: string[]): void {
  const text = draft.read(name) ?? '';
  const missing = [...new Set(patterns)].filter((pattern) => !text.split(/\r?\n/).includes(pattern));
  if (missing.length > 0)
    draft.write(name, insertLines(text, text.length, [...(text === '' ? [] : ['']), HEADING, ...missing].join('\n')));
}

export function removePatterns(draft: Draft, name: string): void {
  const text = draft.read(name) ?? '';
  if (!BLOCK.test(text)) return;
  const rest = text.replace(new RegExp(BLOCK, 'gi'), '');
  if (rest === '') draft.remove(name);
  else draft.write(name, rest);
}

/** `ignored` has folders too, since Git does not look into an ignored one. */
export function unignore(draft: Draft, ignored: string[], ours: string[]): void {
  const hidden = ignored.filter((name) =>
    ours.some((file) => (name.endsWith('/') ? file.startsWith(name) : file === name)),
  );
  if (hidden.length === 0) return;
  // The user's own files in such a folder stay ignored.
  const isShared = (folder: string): boolean =>
    folder.endsWith('/') && draft.list(folder.slice(0, -1)).some((name) => !ours.includes(name));
  const patterns = hidden
    .sort()
    .flatMap((name) => [
      `!/${name.replace(/^(hooks\/(lib|\.base)\/(checks\/)?)[^/]+(\.\w+)$/, '$1*$4')}`,
      ...(isShared(name) ? [`/${name}*`] : []),
    ]);
  addPatterns(draft, '.gitignore', patterns);
  draft.notes.push(`Git ignored ${hidden[0]}, which your team needs. .gitignore now makes an exception for our files.`);
}
