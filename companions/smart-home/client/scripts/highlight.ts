import { refractor } from 'refractor/core';
import php from 'refractor/php';

export interface Token {
  text: string;
  /** Prism's name for the kind, such as `keyword`. Empty for plain text. */
  kind: string;
}

type Node = ReturnType<typeof refractor.highlight>['children'][number];

/** Longer source is shown without colour: highlighting blocks the page while it runs. */
const MAX_HIGHLIGHTED_LENGTH = 50_000;

refractor.register(php);
// Scripts are PHP throughout, with or without an opening tag. Under its own name Prism would look for HTML around it.
refractor.alias('php', 'php-only');

function flatten(node: Node, kind: string): Token[] {
  if (node.type === 'text') return [{ text: node.value, kind }];
  if (node.type !== 'element') return [];
  const { className } = node.properties;
  const own = Array.isArray(className) ? String(className[1]) : kind;
  return node.children.flatMap((child) => flatten(child, own));
}

/** Splits source into runs of text. No markup is ever made from it. */
export function highlightPhp(source: string): Token[] {
  if (source.length > MAX_HIGHLIGHTED_LENGTH) return [{ text: source, kind: '' }];
  return refractor.highlight(source, 'php-only').children.flatMap((node) => flatten(node, ''));
}
