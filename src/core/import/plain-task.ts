// The settings that a line of sh needs to do in a task what it did in its old hook.
import {describeHook} from '../../../runtime/model/git-hooks.js';
import {quoteForPeople} from '../../../runtime/model/quote.js';
import {startsProgram, withScripts, type Scripts} from './calls.js';
import {withoutComments} from './shell.js';
import {STAGED_TOOLS} from './staged-configs.js';
import type {ImportedTask} from './step.js';

const STAGES = /\bgit (add|update-index)\b|\b(pretty-quick|precise-commits|git-format-staged|kcd-scripts pre-commit)\b/;
/** The private copy has a Git directory of its own. */
const NEEDS_REAL_GIT = /(?<![\w-])\.git\/|\bgit[ -](lfs|stash|push|fetch|pull|config)\b/;

export const callsStagedTool = (text: string): boolean => STAGED_TOOLS.some((tool) => startsProgram(text, tool));

/** `code` is what the task runs. */
export function settingsFor(hook: string, code: string, scripts: Scripts): Pick<ImportedTask, 'fix' | 'isolate'> {
  const reached = withScripts(withoutComments(code), scripts);
  const isStagedTool = callsStagedTool(reached);
  // Outside a commit, those tools work on the user's own index.
  if (describeHook(hook).isolated && (NEEDS_REAL_GIT.test(reached) || (isStagedTool && hook !== 'pre-commit')))
    return {isolate: false};
  return hook === 'pre-commit' && (isStagedTool || STAGES.test(reached)) ? {fix: true} : {};
}

export function inFolder(folder: string, line: string): string {
  if (folder === '.') return line;
  return `cd ${quoteForPeople(folder)} ${/\|\||[;\n]/.test(line) ? '|| exit;' : '&&'} ${line}`;
}

/** Whether it reads from the terminal without first asking if there is one. */
export const needsTerminal = (code: string): boolean =>
  /<\s*\/dev\/tty/.test(code) && !/-t [012]\b|-[cer] \/dev\/tty/.test(code);
