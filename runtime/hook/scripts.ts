// Starts what is not ours to run in this process: checks, edited templates, and another manager's hook.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import type {HookEvent, RunningHook} from '../event/running-hook.js';
import type {Script, Template} from '../model/config/hook-config.js';
import {judgesIndex} from '../model/git-hooks.js';
import {quoteSh} from '../model/quote.js';
import {joinVerdicts, NOTHING_RAN, type Verdict} from '../model/tasks/verdict.js';
import {writeFully} from '../run/output/relay.js';
import {temporaryFolder} from '../system/files.js';
import {posixShell, shellPath, spawnArguments} from '../system/platform.js';
import {letSignalsIn} from '../system/processes/runs.js';

/** What a script's calls to the runtime read from the file GITHOOKS_EVENT. */
export interface ScriptEvent extends RunningHook {
  script: Script | Template;
  /** Each call adds its verdict to this file, as a line of JSON. */
  verdictsFile: string;
}

/** `isFinal` is set by `githooks.run()`, whose failure no template can overrule. */
export type CallVerdict = Verdict & {isFinal?: boolean};

/** Runs a line of sh as Git would run a hook. Gives its exit status, or the signal that ended it. */
export function runAsHook(event: HookEvent, line: string, env: NodeJS.ProcessEnv): number | string {
  // A pipe of Node's is a socket, which a script cannot open as /dev/stdin.
  const input = path.join(temporaryFolder(), 'stdin');
  fs.writeFileSync(input, event.stdin);
  const descriptor = fs.openSync(input, 'r');
  const options: childProcess.SpawnSyncOptions = {cwd: event.start, env, stdio: [descriptor, 'inherit', 'inherit']};
  // While we wait like this, Ctrl-C reaches the script, and we stay until it has cleaned up.
  const {status, signal, error} = childProcess.spawnSync(
    ...spawnArguments(posixShell(), ['-c', line, event.launcher, ...event.givenArgs], options),
  );
  fs.closeSync(descriptor);
  if (error) throw error;
  return status ?? signal!;
}

async function runScript(hook: RunningHook, script: Script, PATH?: string): Promise<[number | string, CallVerdict[]]> {
  const folder = temporaryFolder();
  const [eventFile, verdictsFile] = [path.join(folder, 'event.json'), path.join(folder, 'verdicts')];
  fs.writeFileSync(eventFile, JSON.stringify({...hook, script, verdictsFile} satisfies ScriptEvent));
  fs.writeFileSync(verdictsFile, '');
  const set = path.join(hook.home, hook.set);
  const status = runAsHook(hook, script.line, {
    ...process.env,
    PATH,
    GITHOOKS_HOOK: hook.name,
    GITHOOKS_RUNTIME: path.join(set, 'lib', 'runtime.cjs'),
    GITHOOKS_EVENT: eventFile,
    GITHOOKS_SET: shellPath(set),
    GITHOOKS_FROM: (judgesIndex(hook.name) && hook.byHand?.since) || hook.byHand?.from || '',
    GITHOOKS_TO: hook.byHand?.to ?? '',
    GITHOOKS_CALLER: String(hook.caller ?? ''),
  });
  await letSignalsIn();
  const lines = fs.readFileSync(verdictsFile, 'utf8').split('\n').slice(0, -1);
  return [status, lines.map((line) => JSON.parse(line) as CallVerdict)];
}

/** A check words its own refusal. It uses only Git and sh, and the project's packages must not shadow either. */
export async function runCheck(hook: RunningHook, check: Script): Promise<Verdict> {
  const log = hook.byHand?.readsProblems && path.join(temporaryFolder(), 'output');
  const line = log ? `exec >${quoteSh(shellPath(log))} 2>&1; ${check.line}` : check.line;
  const [status] = await runScript(hook, {...check, line}, process.env.PATH);
  const output = log ? fs.readFileSync(log, 'utf8') : '';
  writeFully(2, Buffer.from(output));
  return {
    ...NOTHING_RAN,
    passed: status === 0,
    scripts: [{name: check.name, passed: status === 0, seconds: 0, output}],
  };
}

/** The template's exit status decides, so nothing is called refused that it has let through, nor the reverse. */
export async function runEditedTemplate(hook: RunningHook, template: Template): Promise<Verdict> {
  const folders = [path.join(hook.dir, 'node_modules', '.bin'), process.env.PATH, path.dirname(process.execPath)];
  const [status, calls] = await runScript(hook, template, folders.join(path.delimiter));
  const verdict = joinVerdicts(calls);
  const {failures} = verdict;
  if (status === 0 && calls.every(({passed, isFinal}) => passed || !isFinal)) {
    const advice = [`${template.source} has gone on all the same, since it exits with 0.`];
    const overruled = failures.map((failure) => (failure.refuses ? {...failure, advice, refuses: false} : failure));
    return {...verdict, passed: true, failures: overruled};
  }
  // A failed update has given its own reason.
  if (failures.some(({refuses}) => refuses) || (template.updates && !verdict.passed))
    return {...verdict, passed: false};
  const cause = `${template.source} ${typeof status === 'number' ? `exited with ${status}` : `was ended by ${status}`}.`;
  return {...verdict, passed: false, failures: [...failures, {cause, advice: [], refuses: true}]};
}
