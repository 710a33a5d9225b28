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
const SCRIPT_PARTS = /^(?=# ==== runtime\/shell\/script\/)/m;
const LAST_PART = /^# ==== runtime\/shell\/script\/template\.sh[^]*\n}\n(?![^])/m;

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
  const [ofHooks = '', ...ofScripts] = shell.replace(/^#!.*\n/, '').split(SCRIPT_PARTS);
  // HOOK.sh knows by the last line that it has read the whole file.
  files.set(SHELL_LIBRARY, `${SHELL_HEADER}${ofHooks}githooks_loaded=1\n`);
  return [...files, ['lib/script.sh', SHELL_HEADER + ofScripts.join('')]];
}
