// Runs a hook's sh for `grunt githooks-run`, in place of the launcher.
import fs from 'node:fs';
import path from 'node:path';
import {quoteSh} from '../model/quote.js';
import {byHandFields, formatEvent, type ByHand} from '../model/variables.js';
import {listFolder} from '../system/files.js';
import type {Repository} from '../system/git/git.js';

export interface HookCall {
  hook: string;
  /** The folder in which the set was activated. */
  home: string;
  stdin: string;
  repository: Repository;
}

/** Of a check, or of a template that runs no tasks through the runtime, which is named after its target. */
export interface ScriptResult {
  name: string;
  status: 'passed' | 'failed' | 'skipped';
  seconds: number;
}

/** The text for `sh -c`, at the top of the work tree. Its exit status is the hook's verdict. */
export function byHandScript({hook, home, stdin, repository}: HookCall, byHand: ByHand): string {
  const {gitDir, commonDir} = repository;
  return [
    formatEvent({hook, home, stdin, git_dir: gitDir, common: commonDir, verdict: '0'}),
    `githooks_by_hand=${quoteSh(formatEvent(byHandFields(byHand)))}`,
    '. "$githooks_home/current"',
    '. "$githooks_home/$githooks_set/$githooks_hook.sh" || exit',
    'exit "$githooks_verdict"',
  ].join('\n');
}

/** What githooks_record in shell/scripts.sh has left in `ByHand.results`, in the order that it ran. */
export function readScriptResults(folder: string): ScriptResult[] {
  const timeOf = (file: string): number => fs.statSync(file).mtimeMs;
  return listFolder(folder)
    .filter((name) => name.endsWith('.start'))
    .map((name) => path.join(folder, name))
    .sort((one, other) => timeOf(one) - timeOf(other) || one.localeCompare(other, 'en', {numeric: true}))
    .map((start) => {
      const end = [start.replace(/start$/, 'end'), start].find(fs.existsSync)!;
      const [status, ...name] = fs.readFileSync(end, 'utf8').split(' ');
      return {
        name: name.join(' '),
        status: status as ScriptResult['status'],
        seconds: Math.round(timeOf(end) - timeOf(start)) / 1000,
      };
    });
}
