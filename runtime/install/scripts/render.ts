// Renders a binding's Handlebars templates into scripts.
import fs from 'node:fs';
import path from 'node:path';
import {builtInCheck, CHECKS, checkSettingsOf} from '../../model/config/checks.js';
import type {Binding} from '../../model/config/bindings.js';
import {chooseInterpreter, languageOf} from '../../model/hashbang.js';
import {relativePath} from '../../model/paths.js';
import {Problem, suggest} from '../../model/problem.js';
import type {Options} from '../../model/values.js';
import {listFolder, readText} from '../../system/files.js';
import {assertParses, fillTemplate, type Condition, type RenderedScript} from './fill-template.js';

const DEFAULT_HASHBANG = '#!/usr/bin/env node';
const PLUGIN_TEMPLATE = /grunt-githooks[\\/]templates[\\/](node\.js|shell)\.hb$/;
/** As in grunt-githooks, its tasks also run for a commit that changes no file. */
const BUILT_IN = 'githooks run\n';
export const BUILT_IN_SOURCE = 'built-in.sh';

function scriptOf(
  binding: Binding,
  dir: string,
  source: string,
  template: string,
  extra: Options = {},
): RenderedScript {
  const {
    hook,
    command = 'grunt',
    words: tasks,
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
  const rendered = fillTemplate(template, source, variables, skipWhen);
  const interpreter = chooseInterpreter(rendered, source, binding.hashbang);
  const script = {
    source,
    // The line stays, so that errors give the template's line numbers.
    text: rendered.replace(/^#!.*/, ''),
    language: languageOf(interpreter),
    interpreter,
    skipWhen,
    pinned:
      template.includes('gruntfileDirectory') &&
      rendered !== fillTemplate(template, source, {...variables, gruntfileDirectory: ''}, []),
  };
  assertParses(script);
  return script;
}

export function renderTemplates(binding: Binding, dir: string): RenderedScript[] {
  const builtIn = (): RenderedScript => scriptOf({...binding, hashbang: undefined}, dir, BUILT_IN_SOURCE, BUILT_IN);
  if (binding.templates.length === 0) {
    // As in grunt-githooks, a hook that names nothing at all runs the default task.
    const hasTasks =
      binding.tasks.length > 0 || binding.command !== undefined || (binding.checks.length === 0 && !binding.hasList);
    return hasTasks ? [builtIn()] : [];
  }
  return binding.templates
    .map((name) => {
      if (PLUGIN_TEMPLATE.test(name)) return builtIn();
      // After grunt.file.setBase, grunt-githooks looked in the new working folder.
      const file = [dir, '.'].map((folder) => path.resolve(folder, name.replaceAll('\\', '/'))).find(fs.existsSync);
      if (!file)
        throw new Problem(
          `the template ${name} of githooks.${binding.target} does not exist.`,
          'Correct the path, or run `yo githooks` to get ours back.',
        );
      const source = relativePath(dir, file);
      return scriptOf(binding, dir, source, readText(file, source));
    })
    .filter(
      ({skipWhen}) => !skipWhen.includes('no-tasks') || binding.tasks.length > 0 || binding.command !== undefined,
    );
}

export function renderChecks(binding: Binding, dir: string): RenderedScript[] {
  return binding.checks.map((name) => {
    const source = `hooks/checks/${name}.sh.hbs`;
    if (!fs.existsSync(path.join(dir, source))) {
      const present = listFolder(path.join(dir, 'hooks', 'checks')).map((file) => file.replace(/\.sh\.hbs$/, ''));
      const fix = builtInCheck(name)
        ? 'Run `yo githooks --yes` to get it.'
        : suggest(name, [...new Set([...present, ...Object.keys(CHECKS)])]);
      throw new Problem(`the check "${name}" has no file ${source}.`, fix);
    }
    const template = readText(path.join(dir, source), source);
    return scriptOf({...binding, hashbang: undefined}, dir, source, template, {
      settings: checkSettingsOf(binding.options),
    });
  });
}

/** In grunt-githooks, the sh template ignores preventExit. */
export function preventsExit({preventExit, templates}: Binding): boolean {
  return preventExit && !templates.some((name) => PLUGIN_TEMPLATE.exec(name)?.[1] === 'shell');
}
