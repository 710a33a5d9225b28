// Renders a binding's Handlebars templates into scripts.
import childProcess = require('node:child_process');
import fs = require('node:fs');
import path = require('node:path');
import vm = require('node:vm');
import checks = require('./checks.cjs');
import files = require('./files.cjs');
import git = require('./git.cjs');
import hashbang = require('./hashbang.cjs');
import messages = require('./messages.cjs');
import quote = require('./quote.cjs');
import type {Binding, Condition, Options, Script} from './types.cjs';

const CONDITIONS: Condition[] = ['rebasing', 'nothing-staged', 'no-tasks', 'up-to-date'];
const DEFAULT_HASHBANG = '#!/usr/bin/env node';
const PLUGIN_TEMPLATE = /grunt-githooks[\\/]templates[\\/](node\.js|shell)\.hb$/;
/** As in grunt-githooks, its tasks also run for a commit that changes no file. */
const BUILT_IN = '{{skipWhen "rebasing"}}\ngithooks run-tasks-in-private-copy {{sh tasks}}\n';

function loadHandlebars(): typeof import('handlebars') {
  try {
    return require('handlebars');
  } catch {
    throw new messages.Problem('Handlebars is not installed.', 'Run `npm install --save-dev handlebars`.');
  }
}

function fill(template: string, source: string, variables: Options, skipWhen: Condition[]): string {
  const strings = (values: unknown[]): string[] =>
    values
      .slice(0, -1)
      .flat()
      .map((value) => String(value ?? ''));
  const helpers = {
    sh: (...values: unknown[]): string => quote.sh(strings(values)),
    js: (value: unknown): string => (value instanceof RegExp ? String(value) : (JSON.stringify(value) ?? 'undefined')),
    escapeBackslashes: (value: unknown): string => String(value ?? '').replace(/[\\']/g, '\\$&'),
    skipWhen(...values: unknown[]): string {
      for (const name of strings(values)) {
        const condition = CONDITIONS.find((known) => known === name);
        if (!condition) throw new Error(`skipWhen has no condition "${name}". ${messages.suggest(name, CONDITIONS)}`);
        skipWhen.push(condition);
      }
      return '';
    },
  };
  const handlebars = loadHandlebars();
  try {
    // A script is not HTML.
    return handlebars.compile(template, {noEscape: true})(variables, {helpers});
  } catch (error) {
    throw new messages.Problem(
      `${source} is not a valid template: ${messages.explain(error).replaceAll('\n', '\n  ')}`,
      'Mend it, then run `grunt githooks`.',
    );
  }
}

/** A script that cannot even be parsed must not replace one that works. */
function assertParses({source, text, language, interpreter}: Script): void {
  let fault: string | undefined;
  if (language === 'node') {
    try {
      new vm.Script(`(async () => {${text}\n})`, {filename: 'script'});
    } catch (error) {
      fault = `line ${/^script:(\d+)/.exec((error as Error).stack ?? '')?.[1]}: ${messages.explain(error)}`;
    }
  } else if (language === 'sh' && interpreter.join() === 'sh') {
    const result = childProcess.spawnSync(git.shell(), ['-n'], {input: text, encoding: 'utf8'});
    if (result.status) fault = result.stderr.trim().replace(/^\S+ (line )?/, 'line ');
  }
  if (fault)
    throw new messages.Problem(
      `${source} renders to a script with a syntax error, ${fault}`,
      'Mend it, then run `grunt githooks`.',
    );
}

function scriptOf(binding: Binding, dir: string, source: string, template: string, extra: Options = {}): Script {
  const {
    hook,
    command = 'grunt',
    tasks,
    args,
    preventExit,
    markers: [startMarker, endMarker],
  } = binding;
  const options = {
    command,
    preventExit,
    startMarker,
    endMarker,
    hashbang: DEFAULT_HASHBANG,
    dest: '.git/hooks',
    ...binding.options,
  };
  const variables = {
    hook,
    command,
    task: tasks.join(' '),
    tasks,
    args,
    gruntfileDirectory: dir,
    preventExit,
    options,
    ...extra,
  };
  const skipWhen: Condition[] = [];
  const rendered = fill(template, source, variables, skipWhen);
  const interpreter = hashbang.choose(rendered, source, binding.hashbang);
  const script = {
    source,
    // The line stays, so that errors give the template's line numbers.
    text: rendered.replace(/^#!.*/, ''),
    language: hashbang.languageOf(interpreter),
    interpreter,
    skipWhen,
    pinned:
      template.includes('gruntfileDirectory') &&
      rendered !== fill(template, source, {...variables, gruntfileDirectory: ''}, []),
  };
  assertParses(script);
  return script;
}

function templatesOf(binding: Binding, dir: string): Script[] {
  const builtIn = (): Script => scriptOf({...binding, hashbang: undefined}, dir, 'built-in.sh', BUILT_IN);
  if (binding.templates.length === 0) {
    // As in grunt-githooks, a hook that names nothing at all runs the default task.
    const isEmptyList = binding.options.taskNames !== undefined;
    const hasTasks =
      binding.tasks.length > 0 || binding.command !== undefined || (binding.checks.length === 0 && !isEmptyList);
    return hasTasks ? [builtIn()] : [];
  }
  return binding.templates
    .map((name) => {
      if (PLUGIN_TEMPLATE.test(name)) return builtIn();
      // After grunt.file.setBase, grunt-githooks looked in the new working folder.
      const file = [dir, '.'].map((folder) => path.resolve(folder, name.replaceAll('\\', '/'))).find(fs.existsSync);
      if (!file)
        throw new messages.Problem(
          `the template ${name} of githooks.${binding.target} does not exist.`,
          'Correct the path, or run `yo githooks` to get ours back.',
        );
      const source = files.relative(dir, file);
      return scriptOf(binding, dir, source, files.readText(file, source));
    })
    .filter(
      ({skipWhen}) => !skipWhen.includes('no-tasks') || binding.tasks.length > 0 || binding.command !== undefined,
    );
}

function checksOf(binding: Binding, dir: string): Script[] {
  return binding.checks.map((name) => {
    const source = `hooks/checks/${name}.sh.hbs`;
    if (!fs.existsSync(path.join(dir, source))) {
      const present = files.list(path.join(dir, 'hooks', 'checks')).map((file) => file.replace(/\.sh\.hbs$/, ''));
      const fix = checks.builtIn(name)
        ? 'Run `yo githooks --yes` to get it.'
        : messages.suggest(name, [...new Set([...present, ...Object.keys(checks.CHECKS)])]);
      throw new messages.Problem(`the check "${name}" has no file ${source}.`, fix);
    }
    const template = files.readText(path.join(dir, source), source);
    return scriptOf({...binding, hashbang: undefined}, dir, source, template, {
      settings: checks.settingsOf(binding.options),
    });
  });
}

/** In grunt-githooks, the sh template ignores preventExit. */
function preventsExit({preventExit, templates}: Binding): boolean {
  return preventExit && !templates.some((name) => PLUGIN_TEMPLATE.exec(name)?.[1] === 'shell');
}

export = {templatesOf, checksOf, preventsExit};
