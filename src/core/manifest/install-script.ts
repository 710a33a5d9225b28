// The line in package.json's scripts that installs the hooks.
import {RUNTIME_PACKAGE} from '../../../runtime/model/shape.js';
import type {PackageJson} from '../setup/present.js';
import {Problem} from '../problem.js';
import {isInProject, type Shape} from '../setup/shape.js';
import type {Snapshot} from '../setup/snapshot.js';

const SCRIPTS = ['postinstall', 'prepare'];

/** The file may be absent: from a Docker layer, or from the project's published package. */
const GUARD = `node -e "fs.existsSync(f='./hooks/lib/postinstall.cjs')&&require(f)"`;
const PACKAGE_GUARD = `node -e "try{f=require.resolve('${RUNTIME_PACKAGE}/lib/postinstall.cjs')}catch{process.exit()}require(f)"`;
const WITHOUT_GRUNT = 'githooks install';
/** Also matches the longer guard that format 1 wrote. */
export const OUR_COMMAND =
  /node -e "[^"]*(?:hooks|githooks-runtime)\/lib\/postinstall\.cjs[^"]*" (grunt githooks[\w:.-]*|githooks install)/;
const CLASSIC_COMMAND =
  /(?<=^|&& |; )(?:npx |(?:\.\/)?node_modules\/\.bin\/)?(grunt githooks[\w:.-]*)(?=$| &&|;| \|\|)/;
/** Their install steps replace or delete the hooks that they find, so ours must come after them. */
const OTHER_MANAGER = /\b(husky|simple-git-hooks|lefthook)\b/;
/** After these, nothing would run, or not in the project's folder. */
const LEAVES_PROJECT = /\b(cd|pushd|exit|exec)\b|#|[&;]\s*$/;

export const isClassic = (line = ''): boolean => !OUR_COMMAND.test(line) && CLASSIC_COMMAND.test(line);

export function withoutOurs(line: string): string | undefined {
  const ours = OUR_COMMAND.source;
  return line.replace(new RegExp(` && ${ours}|${ours}( && )?`), '') || undefined;
}

export function withOurs(line = ''): string {
  const ours = `${GUARD} grunt githooks`;
  if (!line.trim()) return ours;
  const position = line.search(OUR_COMMAND);
  if (position < line.search(OTHER_MANAGER)) return `${withoutOurs(line)} && ${ours}`;
  if (position !== -1) return line;
  if (CLASSIC_COMMAND.test(line)) return line.replace(CLASSIC_COMMAND, (_, command: string) => `${GUARD} ${command}`);
  return LEAVES_PROJECT.test(line) ? `${ours} && ${line}` : `${line} && ${ours}`;
}

/** Makes our command in a line fit the project's shape. */
export function inShape(line: string, {standalone, runtime}: Shape): string {
  const isVendored = isInProject(runtime);
  return line.replace(OUR_COMMAND, (whole, words: string) => {
    const isAlike = whole.includes(RUNTIME_PACKAGE) !== isVendored;
    const guard = isVendored ? GUARD : PACKAGE_GUARD;
    const call = standalone ? WITHOUT_GRUNT : words.replace(WITHOUT_GRUNT, 'grunt githooks');
    return (isAlike ? whole.slice(0, -words.length) : `${guard} `) + call;
  });
}

/** The script that installs the hooks now, if one does. */
export function presentScript({scripts = {}}: PackageJson): string | undefined {
  return SCRIPTS.find((name) => OUR_COMMAND.test(scripts[name] ?? '') || isClassic(scripts[name]));
}

/** Nothing stops it from being published, and it has what a package needs for that. */
export const isPublished = (manifest: PackageJson): boolean =>
  !manifest.private &&
  manifest.name !== undefined &&
  ['version', 'files', 'exports', 'main', 'bin', 'publishConfig'].some((field) => field in manifest);

/**
 * Yarn 2 and later have no script for the project alone. So these two take our `postinstall` out of
 * package.json while it is packed. Undefined `shape` takes ours out of the line.
 */
export function packingScript(name: 'prepack' | 'postpack', line = '', shape?: Shape): string | undefined {
  const ours = `node -e "[^"]*/lib/postinstall\\.cjs[^"]*" ${name}`;
  const rest = line.replace(new RegExp(` && ${ours}|${ours}( && )?`), '');
  const parts = [rest, shape && `${isInProject(shape.runtime) ? GUARD : PACKAGE_GUARD} ${name}`].filter(Boolean);
  return (name === 'prepack' && !LEAVES_PROJECT.test(rest) ? parts : parts.reverse()).join(' && ') || undefined;
}

/** The script that is to install them, and what to say if that is news. `isChosen`: the present one was a choice. */
export function chooseScript(
  manifest: PackageJson,
  {installer}: Snapshot,
  wished: string | undefined,
  isChosen: boolean,
): {script: string; note?: string} {
  const present = presentScript(manifest);
  if (!installer.runsPrepare) {
    if (wished === 'prepare')
      throw new Problem(
        'Yarn 2 and later never run "prepare", so no teammate would get the hooks.',
        'Use --script postinstall, which is kept out of a package that you publish. Nothing was written.',
      );
    const moved = 'Yarn 2 and later never run "prepare", so the hooks are now installed from "postinstall".';
    return {script: 'postinstall', note: present && moved};
  }
  // npm runs prepare after postinstall.
  const other = OTHER_MANAGER.exec(manifest.scripts?.prepare ?? '')?.[1];
  if (other)
    return {
      script: 'prepare',
      note: `The hooks are installed from "prepare", after ${other}, whose own hooks keep running first.`,
    };
  if (wished || isChosen || !isPublished(manifest)) return {script: wished ?? present ?? 'postinstall'};
  return {
    script: 'prepare',
    note: 'This package is not private, so the hooks are installed from "prepare", which never runs for its users.',
  };
}
