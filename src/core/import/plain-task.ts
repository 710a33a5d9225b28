// The settings that a line of sh needs to do in a task what it did in its old hook.
import path from 'node:path';
import {defaultNameOf} from '../../../runtime/model/tasks/command-line.js';
import {describeHook} from '../../../runtime/model/git-hooks.js';
import {quoteForPeople} from '../../../runtime/model/quote.js';
import {startsProgram, withScripts} from './calls.js';
import type {Source} from './found.js';
import {withoutComments} from './shell.js';
import {STAGED_TOOLS} from './staged/configs.js';
import type {ImportedTask} from './step.js';

const STAGES = /\bgit (add|update-index)\b|\b(pretty-quick|precise-commits|git-format-staged|kcd-scripts pre-commit)\b/;
/** The private copy has a Git directory of its own. */
const NEEDS_REAL_GIT = /(?<![\w-])\.git\/|\bgit[ -](lfs|stash|push|fetch|pull|config)\b/;

export const callsStagedTool = (text: string): boolean => STAGED_TOOLS.some((tool) => startsProgram(text, tool));

/** The code, the package scripts that it reaches, and the telling lines of the files that it names. */
function allReachedBy(code: string, {scripts, mentions}: Source): string {
  const reached = withScripts(withoutComments(code), scripts);
  const isNamed = (file: string): boolean => file !== 'package.json' && reached.includes(path.posix.basename(file));
  return [reached, ...mentions.filter(({file}) => isNamed(file)).map(({line}) => withoutComments(line))].join('\n');
}

/** `code` is what the task runs. */
export function settingsFor(
  hook: string,
  code: string,
  source: Source,
): Pick<ImportedTask, 'fix' | 'isolate' | 'deletions'> {
  const reached = allReachedBy(code, source);
  const isStagedTool = callsStagedTool(reached);
  // A script that reads the pushed refs may be there to protect them.
  const deletions = (hook === 'pre-push' && /\bread (-r )?\w+ \w+/.test(reached)) || undefined;
  // Outside a commit, those tools work on the user's own index.
  if (describeHook(hook).isolated && (NEEDS_REAL_GIT.test(reached) || (isStagedTool && hook !== 'pre-commit')))
    return {isolate: false, deletions};
  return hook === 'pre-commit' && (isStagedTool || STAGES.test(reached)) ? {fix: true} : {deletions};
}

/** A name for a task whose `line` has sh of ours in front of the user's `command`. */
export function nameBehind(line: string, command: string): string | undefined {
  const name = defaultNameOf(command);
  return name === defaultNameOf(line) ? undefined : name;
}

export function inFolder(folder: string, line: string): string {
  if (folder === '.') return line;
  return `cd ${quoteForPeople(folder)} ${/\|\||[;\n]/.test(line) ? '|| exit;' : '&&'} ${line}`;
}

/** Whether it reads from the terminal without first asking if there is one. */
export const needsTerminal = (code: string): boolean =>
  /<\s*\/dev\/tty/.test(code) && !/-t [012]\b|-[cer] \/dev\/tty/.test(code);
