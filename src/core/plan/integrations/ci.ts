// Adds, updates or removes the CI workflow.
import {isDeepStrictEqual} from 'node:util';
import YAML from 'yaml';
import {isObject} from '../../../../runtime/model/values.js';
import {nameTaken, tryEdit, type Draft} from '../../draft.js';
import {Problem} from '../../problem.js';
import {yamlTree} from '../../syntax/data.js';
import {applyEdits, type Edit} from '../../syntax/edit.js';
import {indentOf, valueOf} from '../../syntax/tree.js';
import {mergeText} from '../../templates/templates.js';
import {baseFileOf, fileOf, GITLAB_FILE, type Site} from './places.js';
import {githubWorkflow, gitlabWorkflow, type Job, type Pipeline} from './workflows.js';

/** The hooks that can judge a range of commits, in the order in which Git runs them. */
export const CI_HOOKS = ['pre-commit', 'commit-msg', 'pre-push'];

export const hooksInWorkflow = (text = ''): string[] => CI_HOOKS.filter((hook) => text.includes(` run ${hook} `));

/** Two lines that stand for themselves wherever they are in the file. */
const includeLines = (file: string): string => `include:\n  - local: ${file}\n`;

function readPipeline(text: string | undefined): Record<string, unknown> {
  const tree = yamlTree(text ?? '');
  const value = tree && valueOf(tree);
  if (isObject(value)) return value;
  if (/^\s*[^\s#-]/m.test(text ?? '') || YAML.parseDocument(text ?? '').errors.length > 0)
    throw new Problem(`${GITLAB_FILE} is not one valid YAML map.`, 'Mend it, and run this again. Nothing was written.');
  return {};
}

/** A rule for merge requests would give them a pipeline without the project's own jobs, unless those have such rules too. */
function pipelineOf(text: string | undefined, file: string): Pipeline {
  const {stages} = readPipeline(text);
  const own = (text ?? '').replace(includeLines(file), '');
  return {
    stage: Array.isArray(stages) && !stages.includes('test') ? String(stages[0]) : 'test',
    hasMergeRequests: own.trim() === '' || /merge_request/i.test(own),
  };
}

function editIncludes(draft: Draft, edit: Edit, byHand: string): void {
  const style = {dialect: 'yaml', indent: indentOf(draft.read(GITLAB_FILE)!), quote: "'"} as const;
  if (!tryEdit(draft, GITLAB_FILE, (text) => applyEdits(text, yamlTree, [edit], style)))
    throw new Problem(`"include" in ${GITLAB_FILE} cannot be edited safely.`, `${byHand}, and run this again.`);
}

const names = (file: string, entry: unknown): boolean =>
  [file, `/${file}`].includes(String(isObject(entry) ? entry.local : entry));

function addInclude(draft: Draft, file: string): void {
  const text = draft.read(GITLAB_FILE) ?? '';
  const {include} = readPipeline(text);
  if ([include].flat().some((entry) => names(file, entry))) return;
  if (include === undefined) return draft.write(GITLAB_FILE, `${text && `${text}\n`}${includeLines(file)}`);
  const edit = Array.isArray(include)
    ? {path: ['include', include.length], value: {local: file}, inserts: true}
    : {path: ['include'], value: [include, {local: file}]};
  editIncludes(draft, edit, `Add "- local: ${file}" to it`);
}

function removeInclude(draft: Draft, file: string): void {
  const text = draft.read(GITLAB_FILE);
  const entries = [readPipeline(text).include].flat();
  const position = entries.findIndex((entry) => names(file, entry));
  if (text === undefined || position === -1) return;
  if (text === includeLines(file)) return draft.remove(GITLAB_FILE);
  if (entries.length === 1 && text.endsWith(`\n${includeLines(file)}`))
    return draft.write(GITLAB_FILE, text.slice(0, -includeLines(file).length - 1));
  editIncludes(draft, {path: entries.length > 1 ? ['include', position] : ['include']}, `Take ${file} out of it`);
}

export function addWorkflow(draft: Draft, service: string, site: Site, job: Job, force: boolean): void {
  const [file, baseFile] = [fileOf('ci', service, site), baseFileOf(service, site)];
  if (/\$\{\{|[\r\n]/.test(site.prefix))
    throw new Problem(`a workflow cannot name the folder ${site.prefix}`, 'Rename it. Nothing was written.');
  const next =
    service === 'github' ? githubWorkflow(job) : gitlabWorkflow(job, pipelineOf(draft.read(GITLAB_FILE), file));
  const [live = next, base] = [draft.read(file), draft.read(baseFile)];
  if (base === undefined && live !== next) throw nameTaken(file);
  const {text, clean} = live === next ? {text: next, clean: true} : mergeText(live, base!, next, force);
  if (!clean) {
    throw new Problem(
      `your edits to ${file} conflict with the new version.`,
      'To see the new lines, add --force --dry-run. To take them, add --force. Nothing was written.',
    );
  }
  if (text !== live && live !== base) draft.notes.push(`Merged the new version of ${file} with your edits.`);
  draft.write(file, text);
  draft.write(baseFile, next);
  if (service === 'gitlab') addInclude(draft, file);
}

export function removeWorkflow(draft: Draft, service: string, site: Site, force: boolean): void {
  const [file, baseFile] = [fileOf('ci', service, site), baseFileOf(service, site)];
  const [live, base] = [draft.read(file), draft.read(baseFile)];
  // The project's formatter may have changed the layout.
  const meaning = (text: string): unknown => YAML.parseDocument(text).toJS();
  if (live !== undefined && !force && !isDeepStrictEqual(meaning(live), meaning(base ?? '')))
    throw new Problem(`${file} has edits of your own.`, 'To remove it all the same, add --force. Nothing was written.');
  for (const name of [file, baseFile]) draft.remove(name);
  if (service === 'gitlab') removeInclude(draft, file);
}
