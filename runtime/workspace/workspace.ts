// Where tasks run, and on what.
import type {ChangedFiles} from '../event/changes.js';
import type {EntryChange} from '../system/git/entries.js';
import type {IndexSnapshot} from '../system/git/user-index.js';
import type {Copy} from './checkout/location.js';
import type {Effects} from './effects/effects.js';
import type {Depth} from './effects/observer.js';
import type {UntrackedPart} from './effects/untracked.js';

interface Place extends ChangedFiles {
  top: string;
  /** The project's folder. */
  cwd: string;
  /** A folder for the run's own files. */
  scratch: string;
  /** Variables that tasks need here. */
  env: Record<string, string>;
  observe<Result>(work: () => Result | Promise<Result>, depth?: Depth): Promise<[Result, Effects]>;
  /** All effects up to the end of the last observation. */
  soFar(): Effects;
}

/** The user's own files. */
export interface WorkTree extends Place {
  kind: 'work-tree';
  /** The commit's files that had unstaged changes when the tasks began. */
  partlyStaged: Set<string>;
}

/** All that a task can read in the copy. */
export interface Content {
  /** The Git tree of the tracked files, with what tasks have written. */
  tree: string;
  /** What the copy's index holds, which a task sees only through Git: a tree, and what tasks have staged since. */
  checked: string;
  staged: EntryChange[];
  /** The installed dependencies, the ignored files, and the untracked ones that tasks have written. */
  untracked: UntrackedPart[];
}

export interface PrivateCopy extends Place {
  kind: 'copy';
  copy: Copy;
  /** The index, or the commit's tree, that the copy was filled from. */
  checked: IndexSnapshot;
  /** Ignored paths that the copy lacks for their size, and those that it lacks for other reasons. */
  tooLarge: string[];
  leftOut: string[];
  /** The ignored files and generated folders that were copied in. */
  borrowed: string[];
  /** As at the end of the last observation. */
  describeContent(): Content;
  /** Puts the content's tree and files among the objects in `scratch`, so that it can be compared. Gives that tree. */
  storeContent(scratch: string): string;
  mayHaveUsedGit(): boolean;
  /** True if a task may have built something that `Effects` does not show. */
  holdsTaggedBuild(): boolean;
  /** The folders of packages that have changed deep within, where a commit does not look. The next run mends them. */
  findStalePackages(): string[];
}

export type Workspace = WorkTree | PrivateCopy;

/** The commit that is judged, where the tasks see that and not the index. */
export function commitIn(workspace: Workspace): string | undefined {
  return workspace.kind === 'copy' ? workspace.selection.commit : undefined;
}
