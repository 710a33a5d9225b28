// Which packages a workspace has, and which depend on which. Paths start at the top of the work tree, which is ".".
import path from 'node:path';
import {upwards} from '../paths.js';
import type {Options} from '../values.js';
import {
  declaresWorkspace,
  dependenciesIn,
  MANIFEST,
  memberMatcherOf,
  parseManifest,
  PNPM_WORKSPACE,
  replacementsIn,
  type Dependency,
} from './workspace-manifests.js';

const {dirname, join} = path.posix;

export function addTo<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export class PackageGraph {
  readonly members = new Set<string>();
  /** A manifest cannot be read, or names a package that is not there. Any file may then affect any package. */
  isDoubtful = false;
  /** Also those of folders that are no members: a dependency can lead through one. */
  readonly #manifests = new Map<string, Options | undefined>();
  readonly #foldersByName = new Map<string, string[]>();
  /** By a dependency's name: a workspace's root, and what it asks for instead. */
  readonly #replacements = new Map<string, [root: string, spec: string][]>();
  readonly #roots: string[] = [];
  readonly #dependencies = new Map<string, string[]>();
  readonly #dependents = new Map<string, string[]>();
  readonly #levels = new Map<string, number>();

  /** `texts` are the manifests by path. `former` are earlier versions: who asks for a package's old name depends on it. */
  constructor(texts: Map<string, string>, project: string, former: [name: string, text: string][] = []) {
    for (const [name, text] of [...texts, ...former]) {
      if (!name.endsWith(MANIFEST) || !texts.has(name) || name.includes('node_modules/')) continue;
      const manifest = attempt(() => parseManifest(text));
      if (!this.#manifests.has(dirname(name))) this.#manifests.set(dirname(name), manifest);
      if (typeof manifest?.name === 'string') addTo(this.#foldersByName, manifest.name, dirname(name));
    }
    const declaring = new Set([...texts].filter((entry) => declaresWorkspace(...entry)).map(([name]) => dirname(name)));
    for (const folder of [...declaring].sort((one, other) => upwards(one).length - upwards(other).length)) {
      // One within another workspace is most likely a test's fixture.
      const isOutermost = !upwards(folder).some((above) => this.#roots.includes(above));
      if (isOutermost || this.members.has(folder) || upwards(project).includes(folder))
        this.#addWorkspace(folder, texts);
    }
    const reached = new Set(this.members);
    for (const folder of reached) {
      const manifest = this.#manifests.get(folder);
      this.isDoubtful ||= !manifest;
      const dependencies = new Set(dependenciesIn(manifest ?? {}).flatMap((each) => this.#resolve(folder, each)));
      this.#dependencies.set(folder, [...dependencies]);
      for (const dependency of dependencies) {
        reached.add(dependency);
        addTo(this.#dependents, dependency, folder);
      }
    }
    this.#assignLevels();
  }

  #addWorkspace(root: string, texts: Map<string, string>): void {
    const [manifest, yaml] = [MANIFEST, PNPM_WORKSPACE].map((name) => texts.get(join(root, name)));
    const isMember = attempt(() => memberMatcherOf(root === '.' ? '' : `${root}/`, manifest, yaml));
    this.isDoubtful ||= !isMember || (manifest !== undefined && !this.#manifests.get(root));
    this.#roots.push(root);
    for (const folder of this.#manifests.keys())
      if (folder !== root && folder !== '.' && (isMember?.(folder) ?? true)) this.members.add(folder);
    for (const [name, spec] of replacementsIn(`${manifest}\n${yaml}`)) addTo(this.#replacements, name, [root, spec]);
  }

  /** A range is not looked at: taking a published version for the workspace's own only makes more tasks due. */
  #foldersFor(from: string, [name, spec]: Dependency): string[] {
    const [, protocol, rest = ''] = /^(?:(workspace|npm|file|link|portal):)?(.*)/s.exec(spec)!;
    const alias = protocol && /^(@?[^@]+)(@|$)/.exec(rest)?.[1];
    const named = [name, alias].flatMap((each) => this.#foldersByName.get(each!) ?? []);
    const found = named.filter((folder) => this.members.has(folder) || this.#roots.includes(folder));
    // Yarn takes "workspace:packages/a" from the root.
    if (protocol === 'workspace')
      found.push(
        ...[from, ...this.#roots].map((start) => join(start, rest, '.')).filter((one) => this.members.has(one)),
      );
    else if (/^(file|link|portal):|^\.\.?(\/|$)/.test(spec))
      found.push(...upwards(join(from, rest, '.')).filter((folder) => folder !== '.' && this.#manifests.has(folder)));
    return found;
  }

  #resolve(folder: string, [name, spec]: Dependency): string[] {
    const asked: [string, string][] = [[folder, spec], ...(this.#replacements.get(name) ?? [])];
    const found = asked.flatMap(([from, each]) => this.#foldersFor(from, [name, each]));
    this.isDoubtful ||= found.length === 0 && spec.startsWith('workspace:');
    return found;
  }

  /** Tarjan's algorithm, which finds each cycle once all that it depends on has been found. */
  #assignLevels(): void {
    const stack: string[] = [];
    const positions = new Map<string, number>();
    const lastLevels = new Map<string, number>();
    const nameOf = (folder: string): string => String(this.#manifests.get(folder)?.name ?? folder);
    const visit = (folder: string): number => {
      if (lastLevels.has(folder)) return Infinity;
      if (positions.has(folder)) return positions.get(folder)!;
      const position = stack.push(folder) - 1;
      positions.set(folder, position);
      let lowest = position;
      for (const dependency of this.#dependencies.get(folder)!) lowest = Math.min(lowest, visit(dependency));
      if (lowest < position) return lowest;

      const cycle = stack.splice(position).sort((one, other) => (nameOf(one) < nameOf(other) ? -1 : 1));
      const needed = cycle.flatMap((each) => this.#dependencies.get(each)!);
      const first = needed.reduce((most, each) => Math.max(most, lastLevels.get(each) ?? -1), -1) + 1;
      for (const [at, each] of cycle.entries()) {
        this.#levels.set(each, first + at);
        lastLevels.set(each, first + cycle.length - 1);
      }
      return Infinity;
    };
    for (const folder of this.members) visit(folder);
  }

  /** A package's is higher than that of all that it depends on. In a cycle, it follows their names. */
  levelOf(folder: string): number {
    return this.#levels.get(folder) ?? 0;
  }

  /** The packages that hold a path, the innermost first. With none, it can affect every package. */
  packagesAround(name: string): string[] {
    return this.isDoubtful ? [] : upwards(name).filter((folder) => this.members.has(folder));
  }

  /** These packages and all that they depend on, each with the value of one that does. */
  withDependencies<Value>(folders: Iterable<[string, Value]>): Map<string, Value> {
    return this.#spread(new Map(folders), this.#dependencies);
  }

  /** These packages and all that depend on them, each with the value of one that it depends on. */
  withDependents<Value>(folders: Iterable<[string, Value]>): Map<string, Value> {
    return this.#spread(new Map(folders), this.#dependents);
  }

  #spread<Value>(reached: Map<string, Value>, edges: Map<string, string[]>): Map<string, Value> {
    let unknown = this.isDoubtful ? [...this.members] : [];
    for (const [folder, value] of reached) {
      for (const next of [...(edges.get(folder) ?? []), ...unknown]) if (!reached.has(next)) reached.set(next, value);
      unknown = [];
    }
    return reached;
  }
}
