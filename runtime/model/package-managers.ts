// The JavaScript package managers. The first with a lockfile in a project is the one in use.

export const LOCKFILES: Record<string, string[]> = {
  pnpm: ['pnpm-lock.yaml'],
  yarn: ['yarn.lock'],
  bun: ['bun.lock', 'bun.lockb'],
  npm: ['package-lock.json', 'npm-shrinkwrap.json'],
};

const INSTALL = new RegExp(`^(?:corepack )?(${Object.keys(LOCKFILES).join('|')})( (install|i|ci))?( -[\\w=./:-]+)*$`);

/** The manager whose install the command is, if it is one and nothing more. */
export function installedBy(command: string): string | undefined {
  return INSTALL.exec(command.trim().replace(/\s+/g, ' '))?.[1];
}
