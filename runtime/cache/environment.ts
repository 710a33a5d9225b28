// What a task can learn from its environment: the variables, and the programs that PATH leads to.
import fs from 'node:fs';
import path from 'node:path';
import {isInside, relativePath, upwards} from '../model/paths.js';
import {inspect, realPath} from '../system/files.js';
import {cleanEnv} from '../system/git/git.js';

/** These say only where a command was typed. Each is a pattern for a name. docs/caching.md sums them up. */
const IGNORED_NAMES = {
  terminal: `TERM TERM_.* TERMINFO.* TERMINAL_EMULATOR COLORTERM COLORFGBG COLUMNS LINES (FORCE|NO)_COLOR CLICOLOR.*
    LS_?COLORS TTY GPG_TTY TMUX.* STY WINDOW(ID|PATH)? ZELLIJ.* LC_TERMINAL.* (ITERM|KITTY|ALACRITTY|WEZTERM|GHOSTTY)_.*
    (KONSOLE|VTE|WARP|WT|TILIX|TERMINATOR)_.* SSH_(AUTH_SOCK|AGENT_PID|CLIENT|CONNECTION|TTY|ASKPASS.*)`,
  desktop: `(WAYLAND_)?DISPLAY XAUTHORITY DBUS_.* XDG_(SESSION_.*|CURRENT_DESKTOP|RUNTIME_DIR|SEAT|VTNR|ACTIVATION_TOKEN)
    DESKTOP_(SESSION|STARTUP_ID) (GNOME|GIO|GJS|GDK|KDE|XPC)_.* __CF.* COMMAND_MODE SECURITYSESSIONID LaunchInstanceID
    INVOCATION_ID JOURNAL_STREAM SYSTEMD_EXEC_PID SESSIONNAME WSL_INTEROP WSLENV`,
  shell: `_ (OLD)?PWD SHLVL SHELL SHELL_SESSION_.* PS[0-4] PROMPT(_COMMAND)? HIST(FILE|SIZE|FILESIZE|CONTROL) ZSH(_.*)?
    (USER_)?ZDOTDIR _?P9K_.* (STARSHIP|POSH|ATUIN|DIRENV|__MISE)_.* (MAN)?PAGER LESS(OPEN|CLOSE)? (MAN|INFO|F)PATH MAIL`,
  editor: `EDITOR VISUAL BROWSER (VSCODE|ELECTRON|CURSOR|ZED|INTELLIJ|_INTELLIJ|IDEA|JETBRAINS)_.* CHROME_DESKTOP
    ORIGINAL_XDG_CURRENT_DESKTOP N?VIM(RUNTIME|_.*)? MYVIMRC INSIDE_EMACS GITHUB_DESKTOP`,
  agent: 'AI_AGENT CLAUDECODE (CLAUDE|CODEX|COPILOT|GITHUB_COPILOT)_.*',
  git: `GIT_(AUTHOR|COMMITTER|CONFIG|TRACE2?|SSH|PUSH_OPTION)(_.*)? GIT_(SEQUENCE_)?EDITOR GIT_(EXEC_PATH|PAGER|ASKPASS)
    GIT_(TERMINAL_PROMPT|OPTIONAL_LOCKS|MERGE_AUTOEDIT|FLUSH|TEMPLATE_DIR|USER_AGENT) GCM_.* GITHOOKS(_.*)? MSYSTEM
    EXEPATH PLINK_PROTOCOL`,
  packageManager: `(npm|pnpm|YARN|COREPACK|NVM|FNM)_.* _?VOLTA_.* BUN_INSTALL NODE COLOR INIT_CWD PROJECT_CWD
    BERRY_BIN_FOLDER`,
};
const IGNORED_NAME = new RegExp(`^(${Object.values(IGNORED_NAMES).join(' ').split(/\s+/).join('|')})$`, 'i');
/** Editors set an English locale for Git, and Apple's Git sets the others. */
const IGNORED_SETTING =
  /^(LANG|LANGUAGE|LC_\w+)=(C|POSIX|UTF-8|en|)([_.:].*)?$|^SDKROOT=.*MacOSX[\d.]*\.sdk$|^(CPATH|LIBRARY_PATH)=\/usr\/local\/\w+$/;
const LOCALE_NAME = /^(LANG|LANGUAGE|LC_\w+)$/;

/** Git, editors and package managers each bring their own. Node's version is in the key by itself. */
const IGNORED_PROGRAM =
  /^(git(-.*|k)?|scalar|node(js|-gyp)?|np[mx]|pnp[mx]|yarn(pkg)?|corepack|run|code|cursor)(\.(exe|cmd))?$/;
const SYSTEM_FOLDER = /^(\/usr)?\/s?bin$/;
const LARGEST_SCRIPT_BYTES = 64 * 1024;
const MOST_SCRIPTS = 20;

export interface Environment {
  /** Each is NAME=VALUE. They hold secrets, so only a digest of them may be stored. */
  variables: string[];
  programs: string[];
}

/** A task, as far as its environment depends on it. */
export interface TaskPlace {
  /** The top of the user's work tree. */
  top: string;
  /** The task's folder in the copy. */
  cwd: string;
  line: string;
  scripts: Record<string, string>;
  /** All the programs that it starts, if those are known tools. */
  tools?: string[];
}

/** Without the project's own packages, which are in the key already, and which package managers add. */
function foldersIn(list: string | undefined, top: string): string[] {
  const isOfProject = (folder: string): boolean => {
    const owner = /^(.*?)[\\/]node_modules([\\/]|$)/.exec(folder)?.[1];
    return owner !== undefined && (isInside(top, owner) || isInside(owner || path.sep, top));
  };
  const folders = (list ?? '').split(path.delimiter).filter((folder) => folder && fs.existsSync(folder));
  return [...new Set(folders.map(realPath))].filter((folder) => !isOfProject(folder));
}

/** The words of the line, and of the package scripts and files that it names, and so on. */
function wordsReachedFrom({line, scripts, cwd}: TaskPlace): Set<string> {
  const words = new Set<string>();
  const texts = [line];
  for (const text of texts) {
    for (const word of text.match(/[\w./:@+-]{1,200}/g) ?? []) {
      if (words.has(word)) continue;
      words.add(word);
      for (const name of [`pre${word}`, word, `post${word}`])
        if (Object.hasOwn(scripts, name)) texts.push(scripts[name]!);
      if (texts.length > MOST_SCRIPTS || !isInside(cwd, path.resolve(cwd, word))) continue;
      const stats = inspect(path.resolve(cwd, word));
      if (stats?.isFile() && stats.size < LARGEST_SCRIPT_BYTES)
        texts.push(fs.readFileSync(path.resolve(cwd, word), 'utf8'));
    }
  }
  return words;
}

function readableEntries(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}

/**
 * An editor's PATH has fewer folders than a terminal's, so a program that is merely there does not count. One counts
 * if the task names it, or if it hides another of its name.
 */
function programsWithinReach(place: TaskPlace, folders: string[]): string[] {
  const find = (name: string, within: string[]): string | undefined =>
    within.map((folder) => path.join(folder, name)).find(fs.existsSync);
  const bins = upwards(place.cwd).map((folder) => path.join(folder, 'node_modules/.bin'));
  const matters = (name: string): boolean => !IGNORED_PROGRAM.test(name) && !find(name, bins);
  if (place.tools) return place.tools.filter(matters).flatMap((name) => find(name, folders) ?? []);
  const words = wordsReachedFrom(place);
  const firstFolders = new Map<string, string>();
  const counted = new Set<string>();
  for (const folder of folders) {
    for (const name of readableEntries(folder)) {
      const first = firstFolders.get(name);
      if (!first) firstFolders.set(name, folder);
      if (first ? !SYSTEM_FOLDER.test(first) : words.has(name.replace(/\.(exe|cmd)$/, ''))) counted.add(name);
    }
  }
  return [...counted].filter(matters).map((name) => path.join(firstFolders.get(name)!, name));
}

export function describeEnvironment(place: TaskPlace): Environment {
  const {top, tools} = place;
  const counts = ([name, value]: [string, string | undefined]): boolean =>
    !IGNORED_NAME.test(name) && !IGNORED_SETTING.test(`${name}=${value}`) && !(tools && LOCALE_NAME.test(name));
  const modules = foldersIn(process.env.NODE_PATH, top);
  const variables = Object.entries(cleanEnv())
    .filter((entry) => counts(entry) && !/^(NODE_)?PATH$/i.test(entry[0]))
    .map((entry) => entry.join('='));
  const programs = programsWithinReach(place, foldersIn(process.env.PATH, top)).map((file) => {
    // The task gets the copy's version of a file in the project.
    if (isInside(top, file)) return relativePath(top, file);
    const stats = inspect(realPath(file));
    return `${realPath(file)} ${stats?.size} ${stats?.mtimeMs}`;
  });
  return {
    variables: [...variables, ...modules.map((folder) => `NODE_PATH=${folder}`)].sort(),
    programs: programs.sort(),
  };
}
