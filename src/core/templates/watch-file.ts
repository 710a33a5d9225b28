// Edits hooks/data/update.json, and keeps the user's entries and comments.
import {isDeepStrictEqual} from 'node:util';
import {parseWatches, type Watch} from '../../../runtime/model/config/watch-list.js';
import {editJson, jsonStyle} from '../syntax/data.js';

function entryOf({files, command, cwd}: Watch): object {
  return {file: files.length === 1 ? files[0] : files, command, ...(cwd !== '.' && {cwd})};
}

/** A watch for a file that has an entry of its own changes that entry's command. */
export function editWatches(
  original: string | undefined,
  prefix: string,
  add: Watch[],
  remove: Watch[],
  style = jsonStyle(original ?? ''),
): string {
  let text = original ?? '[]\n';
  const entries = (): Watch[] => parseWatches(text, prefix);
  const covers = (entry: Watch, {files, command}: Watch): boolean =>
    entry.command === command && files.every((file) => entry.files.includes(file));

  for (const watch of remove) {
    const position = entries().findIndex((entry) => isDeepStrictEqual(entry, watch));
    if (position !== -1) text = editJson(text, [{path: [position]}]);
  }
  for (const watch of add) {
    const present = entries();
    if (present.some((entry) => covers(entry, watch))) continue;
    const position = present.findIndex(
      (entry) => isDeepStrictEqual(entry.files, watch.files) && !add.some((other) => covers(entry, other)),
    );
    text = editJson(
      text,
      [
        position === -1
          ? {path: [present.length], value: entryOf(watch)}
          : {path: [position, 'command'], value: watch.command},
      ],
      style,
    );
  }
  // Throws on a path that the hook would refuse.
  entries();
  return text;
}
