// Runs a project's commands by hand and through real commits, and lists the verdicts that differ. See docs/test-results.md.
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import {fileURLToPath} from 'node:url';
import {parseArgs} from 'node:util';
import {createSandbox} from './sandbox.js';

/** `run` must pass as the project is, and fail once `fault` is appended to `file`. */
interface Command {
  run: string;
  file: string;
  fault: string;
}

interface Result {
  verdict: string;
  output: string;
}

type Shell = (line: string, variables?: NodeJS.ProcessEnv) => Result;

const USAGE = 'Usage: tsx scripts/compare-copy.ts PROJECT COMMANDS.json [--packed TARBALL]';
// The status is recorded, since a commit that is refused for another reason has not caught the fault.
const TASK = 'sh -c "$COMPARED"; status=$?; echo $status > "$COMPARED_STATUS"; exit $status';

function readCommands(list: string, project: string): Command[] {
  const commands = JSON.parse(fs.readFileSync(list, 'utf8')) as Command[];
  const isWhole = (command: Command): boolean => Boolean(command?.run && command.file && command.fault);
  if (!Array.isArray(commands) || commands.length === 0 || !commands.every(isWhole))
    throw new Error(`${list} must be a list of {"run", "file", "fault"}, with at least one.`);
  for (const {file} of commands) {
    if (!fs.realpathSync(path.resolve(project, file)).startsWith(project + path.sep))
      throw new Error(`${file} is outside the project. Name one of its sources.`);
  }
  return commands;
}

function shellIn(cwd: string, env: NodeJS.ProcessEnv): Shell {
  const PATH = [path.join(cwd, 'node_modules/.bin'), env.PATH].join(path.delimiter);
  return (line, variables) => {
    const options = {cwd, env: {...env, PATH, ...variables}, input: '', maxBuffer: Infinity};
    const {status, signal, stdout, error} = spawnSync('sh', ['-c', `exec 2>&1; ${line}`], options);
    if (error || signal) throw error ?? new Error(`Stopped by ${signal}.`);
    return {verdict: status === 0 ? 'passes' : 'fails', output: stdout.toString()};
  };
}

function must(sh: Shell, line: string, variables?: NodeJS.ProcessEnv): void {
  const {verdict, output} = sh(line, variables);
  if (verdict !== 'passes') throw new Error(`"${line}" failed:\n${output}`);
}

/** The duplicate takes the project's own path, which virtual environments and pnpm's commands have recorded. */
function inDuplicate<T>(project: string, work: () => T): T {
  const original = `${project}.original`;
  if (fs.existsSync(original)) throw new Error(`A killed run left your project at ${original}. Move it back.`);
  // Ctrl-C ends the running command instead, so that the project is put back.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
  fs.renameSync(project, original);
  try {
    must(shellIn(path.dirname(project), process.env), 'cp -pPR "$FROM" "$TO"', {FROM: original, TO: project});
    return work();
  } finally {
    fs.rmSync(project, {recursive: true, force: true});
    fs.renameSync(original, project);
  }
}

function installHook(sh: Shell, scratch: string, packed: string | undefined): void {
  const built = fileURLToPath(new URL('../dist/src/cli.js', import.meta.url));
  const CLI = packed ? path.join(scratch, 'node_modules/.bin/generator-githooks') : built;
  if (packed) must(sh, 'npm install --ignore-scripts --prefix "$INTO" "$PACKED"', {INTO: scratch, PACKED: packed});
  must(sh, 'node "$CLI" hook pre-commit --yes --run "$TASK"', {CLI, TASK});
  must(sh, 'grep -q "generated: true" Gruntfile.*');
}

/** Gives the number of problems, each of which it has printed. */
function compare(sh: Shell, project: string, commands: Command[], statusFile: string): number {
  const withFault = <T>({file, fault}: Command, work: () => T): T => {
    const source = path.resolve(project, file);
    const sound = fs.readFileSync(source);
    fs.appendFileSync(source, `${fault}\n`);
    const result = work();
    fs.writeFileSync(source, sound);
    return result;
  };
  const stage = (): void => must(sh, 'echo change >> compare-copy.txt && git add -A');
  const commit = ({run}: Command): Result => {
    const variables = {COMPARED: run, COMPARED_STATUS: statusFile};
    const {verdict, output} = sh(': > "$COMPARED_STATUS"; touch .git/compared; git commit -m Compare', variables);
    const written = sh('find . -name .git -prune -o -type f -newer .git/compared -print').output;
    if (written) return {verdict: `${verdict}, and writes to the project`, output: output + written};
    const status = fs.readFileSync(statusFile, 'utf8');
    if (!status) return {verdict: `${verdict} without running it`, output};
    const isCommands = (Number(status) === 0) === (verdict === 'passes');
    return {verdict: isCommands ? verdict : `${verdict}, unlike the command`, output};
  };
  const report = (command: Command, content: string, expected: string, byHand: Result, inCommit: Result): boolean => {
    const isEmpty = byHand.verdict !== expected;
    const comparison = byHand.verdict === inCommit.verdict ? 'same' : 'DIFFERS';
    const label = isEmpty ? 'EMPTY' : comparison;
    console.log(`${label.padEnd(8)}${command.run} (${content}): by hand ${byHand.verdict}, commit ${inCommit.verdict}`);
    if (label !== 'same') console.log((isEmpty ? byHand : inCommit).output.replace(/^/gm, '    '));
    return label === 'same';
  };

  const agreements: boolean[] = [];
  const faultyCommits = commands.map((command) => {
    const byHand = sh(command.run);
    stage();
    agreements.push(report(command, 'sound', 'passes', byHand, commit(command)));
    withFault(command, stage);
    return {command, inCommit: commit(command)};
  });
  // These come last, so that no commit is refused for what was built from a fault on disk.
  for (const {command, inCommit} of faultyCommits) {
    const byHand = withFault(command, () => sh(command.run));
    agreements.push(report(command, 'fault', 'fails', byHand, inCommit));
  }
  return agreements.filter((agrees) => !agrees).length;
}

function main(): void {
  const {values, positionals} = parseArgs({options: {packed: {type: 'string'}}, allowPositionals: true});
  const [folder, list] = positionals;
  if (!folder || !list || positionals.length > 2) throw new Error(USAGE);
  const project = fs.realpathSync(folder);
  const packed = values.packed && path.resolve(values.packed);
  // A linked worktree's commits would land in the real repository.
  if (!fs.lstatSync(path.join(project, '.git'), {throwIfNoEntry: false})?.isDirectory())
    throw new Error(`${folder} has no .git folder. Name the top of a clone.`);
  const commands = readCommands(list, project);

  const {folder: scratch, env} = createSandbox('githooks-compare');
  try {
    const sh = shellIn(project, {...env, GITHOOKS_CACHE: '0', COMPARED_STATUS: '/dev/null'});
    const problems = inDuplicate(project, () => {
      installHook(sh, scratch, packed);
      return compare(sh, project, commands, path.join(scratch, 'status'));
    });
    if (problems > 0) throw new Error(`${problems} of ${commands.length * 2} comparisons differ or are empty.`);
  } finally {
    fs.rmSync(scratch, {recursive: true, force: true});
  }
}

try {
  main();
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
