// A frame of another origin cannot see its own element. So each frame says where it is, and which of its children show.
import { controlsIn, focusedElement } from '../fields/page-tree.ts';
import { isVisible } from '../fields/visibility.ts';
import type { ChildFrame } from './protocol.ts';

function indexIn(parent: Window, child: Window | null | undefined): number {
  for (let index = 0; index < parent.length; index++) if (parent[index] === child) return index;
  return -1;
}

export function ownPath(): number[] {
  const path: number[] = [];
  for (let frame: Window = window; frame !== frame.parent; frame = frame.parent)
    path.unshift(indexIn(frame.parent, frame));
  return path;
}

/** A page that denies a frame its scripts does not trust what is in it, such as a mail, though they share an origin. */
const isDistrusted = (frame: Element): boolean =>
  frame instanceof HTMLIFrameElement &&
  frame.hasAttribute('sandbox') &&
  !frame.sandbox.contains('allow-scripts');

export function childFrames(): ChildFrame[] {
  const focused = focusedElement(document);
  const elements = controlsIn(document.documentElement, 'iframe, frame, object, embed');
  return (elements as (HTMLElement & Partial<HTMLIFrameElement>)[]).map((element) => ({
    index: indexIn(window, element.contentWindow),
    fillable: isVisible(element) && !isDistrusted(element),
    focused: element === focused,
    origin: URL.parse(element.src ?? '')?.origin,
  }));
}
