// Names the files of a set's rendered scripts, and says how sh starts each.
import path from 'node:path';
import {quoteSh} from '../../model/quote.js';
import type {Script} from './fill-template.js';
import type {Rendered} from './render.js';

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

/** Is it one of our templates, with no edit beyond its comments? It then does nothing but run the hook's tasks. */
export function isPlainTaskRun({binding: {words}}: Rendered, {text}: Script): boolean {
  const code = text.split('\n').filter((line) => !/^\s*(#|\/\/|$)/.test(line));
  const inSh = `githooks run-tasks-in-private-copy ${quoteSh(words)}`;
  const inNode = [
    'const githooks = require(process.env.GITHOOKS_RUNTIME);',
    `const passed = await githooks.withPrivateCopy((copy) => githooks.runTasks(${JSON.stringify(words)}, copy));`,
    'if (!passed) process.exit(1);',
  ];
  return [inSh, `${inSh} || exit`, inNode.join('\n')].includes(code.join('\n'));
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
