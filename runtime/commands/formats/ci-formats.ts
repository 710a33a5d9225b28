// Annotations in the formats that CI services read.
import {VERSION} from '../../model/formats.js';
import {digestOf} from '../../system/files.js';
import type {Annotation} from './annotations.js';

const ruleOf = ({source, rule}: Annotation): string => (rule ? `${source}/${rule}` : source);
const withoutOld = (annotations: Annotation[]): Annotation[] => annotations.filter(({level}) => level !== 'old');

/** A step shows only its first few, so errors come first. */
export function githubCommands(annotations: Annotation[]): string[] {
  const sorted = withoutOld(annotations).sort((one, other) => one.level.localeCompare(other.level));
  return sorted.map((annotation) => {
    const {level, file, line, column, message} = annotation;
    const properties = Object.entries({file, line, col: line && column, title: ruleOf(annotation)})
      .filter(([, value]) => value)
      .map(([name, value]) => `${name}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`);
    return `::${level} ${properties.join()}::${message.replace(/[%\r\n]/g, encodeURIComponent)}`;
  });
}

/** Both reports need a place for everything, so `config` stands in for one that is missing. */
export function gitlabReport(annotations: Annotation[], config: string): object {
  const counts = new Map<string, number>();
  return withoutOld(annotations).map((annotation) => {
    const {file = config, line, message, level} = annotation;
    // GitLab shows equal fingerprints once. It also compares them between commits, in which a line may have moved.
    const identity = JSON.stringify([ruleOf(annotation), file, message]);
    counts.set(identity, (counts.get(identity) ?? 0) + 1);
    return {
      description: message,
      check_name: ruleOf(annotation),
      fingerprint: digestOf(identity + counts.get(identity)),
      severity: level === 'error' ? 'major' : 'minor',
      location: {path: file, lines: {begin: line || 1}},
    };
  });
}

export function sarifReport(annotations: Annotation[], config: string): object {
  const results = annotations.map((annotation) => {
    const {file = config, line, column, message, level} = annotation;
    const physicalLocation = {
      artifactLocation: {uri: file.split('/').map(encodeURIComponent).join('/'), uriBaseId: '%SRCROOT%'},
      region: {startLine: line || 1, startColumn: (line && column) || undefined},
    };
    return {
      ruleId: ruleOf(annotation),
      level: level === 'old' ? 'note' : level,
      baselineState: level === 'old' ? 'unchanged' : 'new',
      message: {text: message},
      locations: [{physicalLocation}],
    };
  });
  const rules = [...new Set(annotations.map(ruleOf))].map((id) => ({id}));
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{tool: {driver: {name: 'githooks', version: VERSION, rules}}, results}],
  };
}
