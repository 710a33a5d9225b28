// The repair script: a second copy of an installation, which sh can put back without Node.
// It restores only what was installed, so it is safe on any branch.
import fs from 'node:fs';
import path from 'node:path';
import {quoteSh} from '../model/quote.js';
import {currentText, REPAIR, writeDurably, type HookSet} from '../system/store.js';

/** `launchers` has the text of each hook's launcher. */
function repairText(set: HookSet, launchers: Map<string, string>): string {
  const call = (command: string, name: string, text: string): string => `${command} ${quoteSh([name, text])}`;
  return [
    '# Writes the installed hooks again. A hook sources it on finding one of their files damaged.',
    // Within braces, a script that is cut short does not parse, and so writes nothing.
    '{',
    'PATH=$PATH:/usr/bin:/bin',
    'put() {',
    '  set -- "$githooks_home/$1" "$2"',
    '  mkdir -p "${1%/*}" && printf %s "$2" >"$1.$$.tmp" && mv -f "$1.$$.tmp" "$1" || exit',
    '}',
    'refill() {',
    '  [ ! -f "${0%/*}/$1" ] || [ -s "${0%/*}/$1" ] || printf %s "$2" >"${0%/*}/$1"',
    '}',
    ...[...set.files].map(([name, text]) => call('put', `${set.name}/${name}`, text)),
    call('put', 'current', currentText(set)),
    ...[...launchers].map(([hook, text]) => call('refill', hook, text)),
    '}',
    '',
  ].join('\n');
}

export function saveRepairScript(home: string, set: HookSet, launchers: Map<string, string>): void {
  writeDurably(path.join(home, REPAIR), repairText(set, launchers));
}

export function isRepairScriptWhole(home: string): boolean {
  const file = path.join(home, REPAIR);
  return fs.existsSync(file) && fs.readFileSync(file, 'utf8').endsWith("'\n}\n");
}
