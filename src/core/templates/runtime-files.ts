// Replaces our files in hooks/lib, which may hold files of the project's own too.
import {isRuntimeText} from '../../../runtime/model/formats.js';
import {nameTaken, type Draft} from '../draft.js';

const RUNTIME_FOLDER = 'hooks/lib';
export const ESLINT_CONFIG = `${RUNTIME_FOLDER}/eslint.config.cjs`;

const isOurs = (draft: Draft, name: string): boolean => isRuntimeText(draft.read(name) ?? '');

export const hasRuntime = (draft: Draft): boolean => draft.list(RUNTIME_FOLDER).some((name) => isOurs(draft, name));

export function planRuntime(draft: Draft, runtime: Map<string, string>): void {
  for (const name of draft.list(RUNTIME_FOLDER)) if (!runtime.has(name) && isOurs(draft, name)) draft.remove(name);
  for (const [name, text] of runtime) {
    const present = draft.read(name) ?? '';
    // A crash leaves one of ours empty, full of zero bytes, or cut off before its notice.
    const isDamaged = text.startsWith(present.replaceAll('\0', ''));
    if (!isDamaged && !isOurs(draft, name)) throw nameTaken(name);
    draft.write(name, text);
  }
}
