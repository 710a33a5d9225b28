// What coding agents send to a stop hook, and what they understand in reply.
import {explain, Problem} from '../../model/problem.js';
import {isObject} from '../../model/values.js';

export interface StopEvent {
  /** Where the agent may be at work. */
  folders: string[];
  /** 0 for the first stop of a turn, and more once a hook has sent the agent back. */
  round: number;
  /** False if the user or an error has ended the turn, or if the agent may only plan. */
  canMend: boolean;
}

/** With neither, the work has passed. */
export interface Answer {
  /** For the agent, which must go on. */
  reason?: string;
  /** For the user. */
  notice?: string;
}

const block = (reason?: string): object | undefined => (reason ? {decision: 'block', reason} : undefined);
const tell = (notice?: string): object | undefined => (notice ? {systemMessage: `githooks: ${notice}`} : undefined);

/** Each gives the JSON to print, if any. */
export const PROTOCOLS = {
  claude: ({reason, notice}) => block(reason) ?? tell(notice),
  codex: ({reason, notice}) => block(reason) ?? tell(notice) ?? {},
  cursor: ({reason}) => ({followup_message: reason}),
  copilot: ({reason}) => block(reason),
} satisfies Record<string, (answer: Answer) => object | undefined>;

export type AgentName = keyof typeof PROTOCOLS;

/** One reader serves all, since Copilot and Cursor also send their own events to Claude Code's hooks. */
export function readStopEvent(text: string): StopEvent {
  const fix = 'A coding agent sends that event when it stops. To check your own work, use `run pre-commit --changed`.';
  let event: unknown;
  try {
    event = JSON.parse(text);
  } catch (error) {
    throw new Problem(`the stop event on stdin is not JSON: ${explain(error)}.`, fix);
  }
  const {cwd, workspace_roots, stop_hook_active, loop_count, status, permission_mode} = isObject(event)
    ? event
    : ({} as never);
  const folders = [cwd, workspace_roots].flat().filter((folder) => typeof folder === 'string' && folder !== '');
  if (folders.length === 0) throw new Problem('the stop event on stdin has no "cwd" or "workspace_roots".', fix);
  return {
    // Cursor writes a Windows path as in a URL.
    folders: folders.map((folder) => String(folder).replace(/^\/(?=[a-z]:)/i, '')),
    // An agent that does not say must not be sent back for ever.
    round: Number(loop_count ?? stop_hook_active ?? 1),
    canMend: status !== 'aborted' && status !== 'error' && permission_mode !== 'plan',
  };
}
