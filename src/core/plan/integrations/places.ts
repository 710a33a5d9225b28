// The CI services and coding agents that can run the hooks, and the files that each has. Paths are from the top.

export interface Integration {
  title: string;
  /** Any of these shows that a project uses it. */
  signs: string[];
  /** The file that we write. `name` tells the projects of one repository apart. */
  file(name: string): string;
}

/** A project, as the files at the top of its repository know it. */
export interface Site {
  prefix: string;
  /** Its folder among the installed hooks. */
  key: string;
  manager: string;
}

export const GITLAB_FILE = '.gitlab-ci.yml';

export const INTEGRATIONS = {
  ci: {
    github: {title: 'GitHub Actions', signs: ['.github/workflows'], file: (name) => `.github/workflows/${name}.yml`},
    gitlab: {title: 'GitLab CI', signs: [GITLAB_FILE], file: (name) => `.gitlab/${name}.yml`},
  },
  agent: {
    claude: {title: 'Claude Code', signs: ['.claude', 'CLAUDE.md'], file: () => '.claude/settings.json'},
    codex: {title: 'Codex', signs: ['.codex', 'AGENTS.md'], file: () => '.codex/hooks.json'},
    cursor: {title: 'Cursor', signs: ['.cursor', '.cursorrules'], file: () => '.cursor/hooks.json'},
    copilot: {
      title: 'Copilot',
      signs: ['.github/copilot-instructions.md', '.github/hooks'],
      file: (name) => `.github/hooks/${name}.json`,
    },
  },
} as Record<'ci' | 'agent', Record<string, Integration>>;

export type Kind = keyof typeof INTEGRATIONS;

export const siteName = ({prefix, key}: Site): string => (prefix === '' ? 'githooks' : `githooks-${key}`);

export const fileOf = (kind: Kind, name: string, site: Site): string => INTEGRATIONS[kind][name]!.file(siteName(site));

/** For a workflow, the text that we last wrote. For an agent, its settings before we came, where those must be kept. */
export const baseFileOf = (name: string, {prefix}: Site): string => `${prefix}hooks/.base/${name}.txt`;
