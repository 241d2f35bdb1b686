// A frame of another origin cannot see its own element. So each frame says where it is, and which of its children show.
import { controlsIn, focusedElement } from '../fields/page-tree.ts';
import { isVisible } from '../fields/visibility.ts';
import type { ChildFrame } from './protocol.ts';

function indexIn(parent: Window, child: Window | null): number {
  for (let index = 0; index < parent.length; index++) if (parent[index] === child) return index;
  return -1;
}

export function ownPath(): number[] {
  const path: number[] = [];
  for (let frame: Window = window; frame !== frame.parent; frame = frame.parent)
    path.unshift(indexIn(frame.parent, frame));
  return path;
}

export function childFrames(): ChildFrame[] {
  const focused = focusedElement(document);
  return (controlsIn(document.documentElement, 'iframe, frame') as HTMLIFrameElement[]).map((element) => ({
    index: indexIn(window, element.contentWindow),
    visible: isVisible(element),
    focused: element === focused,
    origin: URL.parse(element.src)?.origin,
  }));
}
