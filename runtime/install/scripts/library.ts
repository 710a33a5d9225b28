// The runtime's own files, as a set holds them.
import fs from 'node:fs';
import path from 'node:path';
import {isRuntimeText} from '../../model/formats.js';
import {Problem} from '../../model/problem.js';
import {readText} from '../../system/files.js';
import {LIB_FOLDER} from '../../system/modules.js';

const SHELL_LIBRARY = 'lib/hook.sh';
const SHELL_HEADER =
  '#!/bin/sh\n# shellcheck disable=SC1090,SC1091,SC2015,SC2016,SC2030,SC2031,SC2034,SC2086,SC2119,SC2120,SC2154,SC3013,SC3028\n';
const PART_HEADING = /^(?=# ==== runtime\/shell\/)/m;
/** The parts of hook.sh that a hook needs only once a script is due. */
const LATER_PART = /^# ==== runtime\/shell\/(ahead|checks|event|findings|node|retired|template)\.sh/;
const LAST_PART = /^# ==== runtime\/shell\/template\.sh[^]*\n}\n(?![^])/m;

/** HOOK.sh knows by the last line that it has read the whole file. */
function sealed(functions: string): string {
  return `${SHELL_HEADER}${functions.replace(/^#!.*\n/, '')}\ngithooks_loaded=1\n`;
}

/** Parsing sh is a good part of an idle hook's time, so such a hook reads only what it needs to decide. */
function decidingParts(library: string): string {
  const parts = library.split(PART_HEADING).filter((part) => !LATER_PART.test(part));
  return parts.join('').replace(/^ *#(?! shellcheck).*\n/gm, '');
}

/** Each file's name in the set, and its text. */
export function libraryOfSet(): [string, string][] {
  const files = new Map(
    fs
      .readdirSync(LIB_FOLDER)
      .sort()
      .filter((name) => /\.(cjs|sh)$/.test(name))
      .map((name): [string, string] => [`lib/${name}`, readText(path.join(LIB_FOLDER, name))])
      .filter(([, text]) => isRuntimeText(text)),
  );
  const shell = files.get(SHELL_LIBRARY) ?? '';
  if (!LAST_PART.test(shell)) {
    throw new Problem(
      `hooks/${SHELL_LIBRARY} is missing or damaged.`,
      'Restore it with Git, or run `yo githooks --yes`.',
    );
  }
  return [...files.set(SHELL_LIBRARY, sealed(shell)), ['lib/decide.sh', sealed(decidingParts(shell))]];
}
