// Adds the stop hook to a coding agent's settings, or takes it out.
import jsonc from 'jsonc-parser';
import {isObject} from '../../../../runtime/model/values.js';
import type {Draft} from '../../draft.js';
import {Problem} from '../../problem.js';
import {assertShallow, editJson, jsonStyle, parseJsonObject} from '../../syntax/data.js';
import type {Edit} from '../../syntax/edit.js';
import {Source} from '../../syntax/print.js';
import type {Style} from '../../syntax/tree.js';
import {baseFileOf, fileOf, type Site} from './places.js';

interface SettingsForm {
  /** Its key within "hooks". */
  event: string;
  /** What the file needs besides. */
  required?: {version: 1};
  entry(command: string): object;
}

const SECONDS = 600;
const GROUPED = {event: 'Stop', entry: (command: string) => ({hooks: [{type: 'command', command, timeout: SECONDS}]})};
const FORMS: Record<string, SettingsForm> = {
  claude: GROUPED,
  codex: GROUPED,
  cursor: {event: 'stop', required: {version: 1}, entry: (command) => ({command, timeout: SECONDS, loop_limit: 8})},
  copilot: {
    event: 'agentStop',
    required: {version: 1},
    entry: (command) => ({type: 'command', command, timeoutSec: SECONDS}),
  },
};

const homesOf = ({key}: Site): string => `/githooks/installed*/${key}`;

/**
 * It starts the runtime in the Git directory, as a Git hook does, since a branch can replace the one in the checkout.
 * It never ends with status 2, which would send the agent back.
 */
function stopCommand(agent: string, site: Site): string {
  const homes = ['--absolute-git-dir', '--git-common-dir'].map((flag) => `"$(git rev-parse ${flag})"${homesOf(site)}`);
  const node = 'PATH=$PATH:$githooks_node_folder exec node -e "require(process.argv[1]).runCommandLine()"';
  const start = `[ -f "$home/current" ] && command . "$home/current" && ${node} "$home/$githooks_set/lib/installer.cjs" agent ${agent}`;
  const message = `githooks: nothing was checked, since the hooks are not installed. Run ${site.manager} install.`;
  return `sh -c 'for home in ${homes.join(' ')}; do ${start}; done; echo "${message}" >&2; exit 1'`;
}

/** Where a project's own command stands in an entry. A user may have put other hooks into its group. */
function pathWithin(entry: unknown, site: Site): (string | number)[] | undefined {
  const isOurs = (value: unknown): boolean => JSON.stringify(value).includes(`${homesOf(site)};`);
  const group = isObject(entry) && Array.isArray(entry.hooks) ? entry.hooks : [];
  if (!isOurs(entry)) return undefined;
  return group.length > 1 ? ['hooks', group.findIndex(isOurs)] : [];
}

export const hasStopHook = (text: string, site: Site): boolean => text.includes(`${homesOf(site)};`);

function readSettings(text: string, file: string, {event}: SettingsForm): [Record<string, unknown>, unknown[]?] {
  assertShallow(text, file);
  const errors: jsonc.ParseError[] = [];
  const lenient: unknown = jsonc.parse(text, errors, {allowTrailingComma: true});
  const settings = errors.length === 0 && isObject(lenient) ? lenient : parseJsonObject(text, file);
  const {hooks = {}} = settings;
  if (isObject(hooks) && (hooks[event] === undefined || Array.isArray(hooks[event])))
    return [settings, hooks[event] as unknown[] | undefined];
  throw new Problem(
    `${file}: "hooks" must be an object, and "${event}" in it a list.`,
    'Mend it, and run this again. Nothing was written.',
  );
}

function withHook(given: string | undefined, agent: string, site: Site, usual: Style): string {
  const form = FORMS[agent]!;
  const text = given?.trim() ? given : '{}\n';
  const [settings, entries] = readSettings(text, fileOf('agent', agent, site), form);
  const entry = form.entry(stopCommand(agent, site));
  const style = text.trim().includes('\n') ? jsonStyle(text) : usual;
  // One key a line, as the agents write it and as formatters leave it.
  const spread = (value: object): Source => new Source(JSON.stringify(value, null, style.indent));
  const edits: Edit[] = form.required && !('version' in settings) ? [{path: ['version'], value: 1}] : [];
  if (entries) edits.push({path: ['hooks', form.event, entries.length], value: spread(entry), inserts: true});
  else if (settings.hooks) edits.push({path: ['hooks', form.event], value: spread([entry])});
  else edits.push({path: ['hooks'], value: spread({[form.event]: [entry]})});
  return editJson(text, edits, style);
}

/** What is empty without our hook goes with it. Undefined if that is the whole file. */
function withoutHook(text: string, agent: string, site: Site): string | undefined {
  const form = FORMS[agent]!;
  const [settings, entries = []] = readSettings(text, fileOf('agent', agent, site), form);
  const position = entries.findIndex((entry) => pathWithin(entry, site));
  if (position === -1) return text;
  const within = pathWithin(entries[position], site)!;
  if (entries.length > 1 || within.length > 0)
    return editJson(text, [{path: ['hooks', form.event, position, ...within]}]);
  if (Object.keys(settings.hooks as object).length > 1) return editJson(text, [{path: ['hooks', form.event]}]);
  const rest = editJson(text, [{path: ['hooks']}]);
  return rest.replace(/\s/g, '') === JSON.stringify(form.required ?? {}) ? undefined : rest;
}

/** An entry that is there stays as the user has it, unless `force` is set. `usual` is the style for a new file. */
export function addStopHook(draft: Draft, agent: string, site: Site, usual: Style, force: boolean): void {
  const file = fileOf('agent', agent, site);
  if (force) removeStopHook(draft, agent, site, usual);
  const before = draft.read(file);
  if (hasStopHook(before ?? '', site)) return;
  const after = withHook(before, agent, site, usual);
  draft.write(file, after);
  // Removal cannot tell an empty list of the user's from one that we made, so such a file is kept whole.
  if (withoutHook(after, agent, site) !== before) draft.write(baseFileOf(agent, site), before!);
}

export function removeStopHook(draft: Draft, agent: string, site: Site, usual: Style): void {
  const [file, baseFile] = [fileOf('agent', agent, site), baseFileOf(agent, site)];
  const [live, original] = [draft.read(file), draft.read(baseFile)];
  draft.remove(baseFile);
  if (live === undefined || !hasStopHook(live, site)) return;
  const isUnedited = original !== undefined && withHook(original, agent, site, usual) === live;
  const text = isUnedited ? original : withoutHook(live, agent, site);
  if (text === undefined) draft.remove(file);
  else draft.write(file, text);
}
