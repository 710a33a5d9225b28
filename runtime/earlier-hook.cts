// A hook that was there before us: it is renamed, never changed, and keeps running first.
import fs = require('node:fs');
import files = require('./files.cjs');
import hashbang = require('./hashbang.cjs');
import quote = require('./quote.cjs');

type Markers = [string, string][];

// No dot: Node would take what follows one for an unknown extension.
const KEPT = '-before-githooks';
/** The kept hook without the blocks of grunt-githooks. This runs in its place. */
const STRIPPED = '-before-githooks-stripped';

function read(file: string): string {
  return fs.existsSync(file) && fs.statSync(file).isFile() ? fs.readFileSync(file, 'latin1') : '';
}

function withoutBlocks(text: string, markers: Markers): string {
  return markers.reduce((rest, pair) => {
    const [start, end] = pair.map((marker) => quote.regExp(Buffer.from(marker).toString('latin1')));
    return rest.replace(new RegExp(`${start}[^]*?${end}`, 'g'), '');
  }, text);
}

const isBlank = (text: string): boolean => text.replace(/^#!.*/, '').trim() === '';

/** Moves the hook at `file` aside. Returns where an even earlier one went, if there was one. */
function keep(file: string, markers: Markers): string | undefined {
  const text = read(file);
  let displaced: string | undefined;
  if (files.inspect(file + KEPT) && read(file + KEPT) !== text) {
    for (let number = 1; !displaced || files.inspect(displaced); number++) displaced = `${file}${KEPT}-${number}`;
    fs.renameSync(file + KEPT, displaced);
  }
  files.remove(file + STRIPPED);
  const stripped = withoutBlocks(text, markers);
  // grunt-githooks made every hook with its markers executable.
  if (stripped !== text) files.write(file + STRIPPED, Buffer.from(stripped, 'latin1'), 0o755);
  fs.renameSync(file, file + KEPT);
  return displaced;
}

/** The sh command with which a launcher runs the kept hook, if there is one to run. */
function command(file: string): string | undefined {
  const suffix = [STRIPPED, KEPT].find((ending) => files.inspect(file + ending));
  const text = suffix ? read(file + suffix) : '';
  if (!suffix || (suffix === STRIPPED && isBlank(text))) return undefined;

  const interpreter = hashbang.parse(text) ?? (text.includes('\0') ? [] : ['sh']);
  // Sourced, a shell script sees its old name in $0. One that looks for its own file cannot be.
  const findsItself =
    text.includes('BASH_SOURCE') || (files.inspect(file + suffix)!.isSymbolicLink() && /readlink|realpath/.test(text));
  const run =
    hashbang.languageOf(interpreter) === 'sh' && !findsItself
      ? `${interpreter.map(quote.forPeople).join(' ')} -c '. "$0${suffix}"' "$0" "$@"`
      : `"$0${suffix}" "$@"`;
  return `{ [ ! -x "$0${suffix}" ] || ${run}; }`;
}

/** Puts the kept hook back. Only an uninstall brings back the blocks of grunt-githooks. */
function restore(file: string, exactly: boolean): void {
  if (!exactly && files.inspect(file + STRIPPED)) {
    files.remove(file + KEPT);
    if (!isBlank(read(file + STRIPPED))) fs.renameSync(file + STRIPPED, file + KEPT);
  }
  files.remove(file + STRIPPED);
  if (files.inspect(file + KEPT)) fs.renameSync(file + KEPT, file);
  else files.remove(file);
}

export = {KEPT, read, keep, command, restore};
