// Names the files of a set's rendered scripts, and says how sh starts each.
import path from 'node:path';
import {quoteSh} from '../../model/quote.js';
import type {Rendered, Script} from './render.js';

/** A script that calls on nothing but the runtime cannot open a connection. */
function isOffline({text}: Script): boolean {
  const rest = text.replace('require(process.env.GITHOOKS_RUNTIME)', '');
  return !/\b(require|import|fetch|WebSocket|getBuiltinModule)\b/.test(rest);
}

/** Does it hand its tasks to our runtime? A template of the user's own may start Grunt itself. */
export function callsTaskRunner({text, language}: Script): boolean {
  if (language === 'sh') return /^[^#\n]*\bgithooks +run-tasks/m.test(text);
  return text.includes('GITHOOKS_RUNTIME') && /\brunTasks\b/.test(text);
}

/** Is taking the private copy the first thing that it does? Any other code might change what Git has to say. */
export function startsWithCopy({text, language}: Script): boolean {
  const [first = '', second = ''] = text.split('\n').filter((line) => !/^\s*(#|\/\/|$)/.test(line));
  if (language === 'sh') return /^githooks run-tasks-in-private-copy [^$`]*$/.test(first);
  return (
    first === 'const githooks = require(process.env.GITHOOKS_RUNTIME);' &&
    /^const \w+ = await githooks\.withPrivateCopy\((async )?\(\w*\) =>/.test(second)
  );
}

function fileNameOf(target: Rendered, script: Script): string {
  const number = [...target.checks, ...target.templates].indexOf(script);
  const base = path.posix.basename(script.source).replace(/\..*/, '').replace(/\W/g, '-');
  const extension = {node: isOffline(script) ? '.offline.cjs' : '.cjs', sh: '.sh', other: ''}[script.language];
  return `${target.binding.hook}.${target.position}.${number}.${base}${extension}`;
}

/** The name and text of each of a target's scripts. */
export function scriptFiles(target: Rendered): [string, string][] {
  return [...target.checks, ...target.templates].map((script) => {
    const firstLine = script.language === 'sh' ? `#!/bin/${path.basename(script.interpreter[0]!)}\n` : '';
    return [fileNameOf(target, script), firstLine + script.text];
  });
}

export function scriptCall(target: Rendered, script: Script): string {
  return `githooks_${script.language} ${quoteSh([fileNameOf(target, script), script.interpreter.join(' ')])} "$@"`;
}
