// Fills in one Handlebars template, and makes sure that the result is a script that parses.
import childProcess from 'node:child_process';
import vm from 'node:vm';
import Handlebars from 'handlebars';
import type {Language} from '../../model/hashbang.js';
import {explain, Problem, suggest} from '../../model/problem.js';
import {quoteSh} from '../../model/quote.js';
import type {Options} from '../../model/values.js';
import {ownCommand} from '../../model/wording.js';
import {posixShell} from '../../system/platform.js';

export type Condition = 'rebasing' | 'nothing-staged' | 'no-tasks' | 'up-to-date';

export interface RenderedScript {
  source: string;
  text: string;
  language: Language;
  interpreter: string[];
  skipWhen: Condition[];
  /** The text holds the project's absolute path. */
  pinned: boolean;
}

const CONDITIONS: Condition[] = ['rebasing', 'nothing-staged', 'no-tasks', 'up-to-date'];

/** Adds to `skipWhen` the conditions that the template names. */
export function fillTemplate(template: string, source: string, variables: Options, skipWhen: Condition[]): string {
  const strings = (values: unknown[]): string[] =>
    values
      .slice(0, -1)
      .flat()
      .map((value) => String(value ?? ''));
  const helpers = {
    sh: (...values: unknown[]): string => quoteSh(strings(values)),
    js: (value: unknown): string => (value instanceof RegExp ? String(value) : (JSON.stringify(value) ?? 'undefined')),
    escapeBackslashes: (value: unknown): string => String(value ?? '').replace(/[\\']/g, '\\$&'),
    skipWhen(...values: unknown[]): string {
      for (const name of strings(values)) {
        const condition = CONDITIONS.find((known) => known === name);
        if (!condition) throw new Error(`skipWhen has no condition "${name}". ${suggest(name, CONDITIONS)}`);
        skipWhen.push(condition);
      }
      return '';
    },
  };
  try {
    // A script is not HTML.
    return Handlebars.compile(template, {noEscape: true})(variables, {helpers});
  } catch (error) {
    throw new Problem(
      `${source} is not a valid template: ${explain(error).replaceAll('\n', '\n  ')}`,
      `Mend it, then run \`${ownCommand('install')}\`.`,
    );
  }
}

/** A script that cannot even be parsed must not replace one that works. */
export function assertParses({source, text, language, interpreter}: RenderedScript): void {
  let fault: string | undefined;
  if (language === 'node') {
    try {
      new vm.Script(`(async () => {${text}\n})`, {filename: 'script'});
    } catch (error) {
      fault = `line ${/^script:(\d+)/.exec((error as Error).stack ?? '')?.[1]}: ${explain(error)}`;
    }
  } else if (language === 'sh' && interpreter.join() === 'sh') {
    const result = childProcess.spawnSync(posixShell(), ['-n'], {input: text, encoding: 'utf8'});
    if (result.status) fault = result.stderr.trim().replace(/^\S+ (line )?/, 'line ');
  }
  if (fault)
    throw new Problem(
      `${source} renders to a script with a syntax error, ${fault}`,
      `Mend it, then run \`${ownCommand('install')}\`.`,
    );
}
