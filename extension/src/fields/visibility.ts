import { ancestry } from './page-tree.ts';

/** Fewer pixels than this in either direction cannot show a character. */
const MIN_SIZE = 5;
const MIN_OPACITY = 0.1;

/** A stretch along one axis, in viewport pixels. */
type Span = [start: number, end: number];
interface Area {
  x: Span;
  y: Span;
}

const length = ([start, end]: Span): number => end - start;
const overlap = (a: Span, b: Span): Span => [Math.max(a[0], b[0]), Math.min(a[1], b[1])];
const intersect = (a: Area, b: Area): Area => ({ x: overlap(a.x, b.x), y: overlap(a.y, b.y) });
const isLargeEnough = ({ x, y }: Area): boolean => length(x) >= MIN_SIZE && length(y) >= MIN_SIZE;

function areaOf(element: Element): Area {
  const { left, right, top, bottom } = Element.prototype.getBoundingClientRect.call(element);
  return { x: [left, right], y: [top, bottom] };
}

function opacityOf(style: CSSStyleDeclaration): number {
  const filters = Array.from(style.filter.matchAll(/opacity\(([\d.e-]+)\)/g), (match) => Number(match[1]));
  return filters.reduce((product, opacity) => product * opacity, Number(style.opacity));
}

/** A length in pixels or percent. NaN for anything else, such as `auto`. */
function pixels(value: string | undefined, whole: number): number {
  return value?.endsWith('%') ? (parseFloat(value) / 100) * whole : parseFloat(value ?? '');
}

/** What `clip` leaves of a box. */
function clipArea(style: CSSStyleDeclaration, box: Area): Area {
  const edges = /^rect\((.*)\)$/.exec(style.getPropertyValue('clip'))?.[1]?.split(/[,\s]+/);
  if (!edges || !/absolute|fixed/.test(style.position))
    return { x: [-Infinity, Infinity], y: [-Infinity, Infinity] };
  const edge = (index: number, span: Span, auto: number): number =>
    edges[index] === 'auto' ? auto : span[0] + pixels(edges[index], 0);
  return {
    x: [edge(3, box.x, box.x[0]), edge(1, box.x, box.x[1])],
    y: [edge(0, box.y, box.y[0]), edge(2, box.y, box.y[1])],
  };
}

/** The bounds of what `clip-path` leaves of a box. Undefined for no shape, or one that cannot be measured. */
function clipPathArea(style: CSSStyleDeclaration, box: Area): Area | undefined {
  const [, shape, parameters = ''] = /^(inset|circle|ellipse|polygon)\(([^()]*)\)/.exec(style.clipPath) ?? [];
  const [width, height] = [length(box.x), length(box.y)];
  const values = parameters.split(/\s*(?:round|at)\b/)[0]?.match(/-?[\d.]+(px|%)/g) ?? [];
  if (values.length === 0) return undefined;
  if (shape === 'inset') {
    const [top, right = top, bottom = top, left = right] = values;
    return {
      x: [box.x[0] + pixels(left, width), box.x[1] - pixels(right, width)],
      y: [box.y[0] + pixels(top, height), box.y[1] - pixels(bottom, height)],
    };
  }
  if (shape === 'polygon') {
    const bounds = (axis: number, span: Span): Span => {
      const points = values
        .filter((_, i) => i % 2 === axis)
        .map((value) => span[0] + pixels(value, length(span)));
      return [Math.min(...points), Math.max(...points)];
    };
    return { x: bounds(0, box.x), y: bounds(1, box.y) };
  }
  const isDot = values.some((radius) => pixels(radius, Math.max(width, height)) * 2 < MIN_SIZE);
  return isDot ? { x: [0, 0], y: [0, 0] } : undefined;
}

/** Where a stretch can appear in a window that scrolls: anywhere in it, if scrolling reaches it at all. */
function scrolledInto(span: Span, port: Span, scrolled: number, extent: number, backwards: boolean): Span {
  const start = (backwards ? port[1] - extent : port[0]) - scrolled;
  return length(overlap(span, [start, start + extent])) >= MIN_SIZE ? port : [0, 0];
}

function throughScroller(area: Area, port: Area, scroller: Element, style: CSSStyleDeclaration): Area {
  const leftwards = style.direction === 'rtl' || style.writingMode === 'vertical-rl';
  const upwards = scroller.scrollTop < 0 || style.flexDirection === 'column-reverse';
  return {
    x: scrolledInto(area.x, port.x, scroller.scrollLeft, scroller.scrollWidth, leftwards),
    y: scrolledInto(area.y, port.y, scroller.scrollTop, scroller.scrollHeight, upwards),
  };
}

function throughOverflow(area: Area, element: Element, style: CSSStyleDeclaration): Area {
  const painted = /paint|strict|content/.test(style.contain);
  if (style.display === 'inline' || (style.overflow === 'visible' && !painted)) return area;
  const box = areaOf(element);
  const scrolled = throughScroller(area, box, element, style);
  const along = (axis: 'x' | 'y', overflow: string): Span => {
    if (/auto|scroll/.test(overflow)) return scrolled[axis];
    return overflow === 'visible' && !painted ? area[axis] : overlap(area[axis], box[axis]);
  };
  return { x: along('x', style.overflowX), y: along('y', style.overflowY) };
}

/** Whether a box is laid out inside this ancestor. A positioned one escapes the overflow of the others. */
function holds(ancestor: CSSStyleDeclaration, position: string): boolean {
  if (position !== 'absolute' && position !== 'fixed') return true;
  const holdsAll =
    [ancestor.transform, ancestor.filter, ancestor.perspective].some((value) => value !== 'none') ||
    /paint|layout|strict|content/.test(ancestor.contain);
  return holdsAll || (position === 'absolute' && ancestor.position !== 'static');
}

function isOnPage(area: Area, document: Document, isFixed: boolean): boolean {
  const root = document.documentElement;
  const view = document.defaultView;
  const viewport: Area = { x: [0, view?.innerWidth ?? 0], y: [0, view?.innerHeight ?? 0] };
  if (isFixed) return isLargeEnough(intersect(area, viewport));
  const style = getComputedStyle(document.body ?? root);
  const reached = throughScroller(area, viewport, document.scrollingElement ?? root, style);
  // A page grows to hold a field parked far to its side, but nobody scrolls there. Its height is another matter:
  // pages lock vertical scrolling for as long as a banner is open.
  const locked = [style, getComputedStyle(root)].some(({ overflowX }) => /hidden|clip/.test(overflowX));
  const sideways = locked ? 0 : Math.max(length(viewport.x), 2_000);
  const near = overlap(area.x, [-sideways, viewport.x[1] + sideways]);
  return isLargeEnough(reached) && length(near) >= MIN_SIZE;
}

function isInert(chain: Element[], document: Document): boolean {
  for (const element of chain) {
    if (Element.prototype.hasAttribute.call(element, 'inert')) return true;
    if (element instanceof HTMLDialogElement && element.matches(':modal')) return false;
  }
  return document.querySelector('dialog:modal') !== null;
}

/**
 * Whether a person can see the element, at once or by scrolling to it. It may still be covered by another
 * element, or have the colour of its background: neither is checked.
 */
export function isVisible(element: Element): boolean {
  // This covers `display`, `content-visibility` and closed <details> and <dialog>.
  if (!element.isConnected || !element.checkVisibility()) return false;
  const document = element.ownerDocument;
  const chain = ancestry(element);
  let area = areaOf(element);
  let { position } = getComputedStyle(element);
  if (getComputedStyle(element).visibility !== 'visible' || isInert(chain, document)) return false;

  let opacity = 1;
  for (const at of chain) {
    const style = getComputedStyle(at);
    if (style.display === 'contents') continue;
    opacity *= opacityOf(style);
    if (at !== element && holds(style, position)) {
      // The overflow of these two is the viewport's.
      if (at !== document.body && at !== document.documentElement) area = throughOverflow(area, at, style);
      position = style.position;
    }
    const box = areaOf(at);
    area = intersect(intersect(area, clipArea(style, box)), clipPathArea(style, box) ?? area);
    if (opacity < MIN_OPACITY || !isLargeEnough(area)) return false;
    // The top layer is drawn apart from the elements around it.
    if (Element.prototype.matches.call(at, 'dialog:modal, :popover-open')) break;
  }
  return isOnPage(area, document, position === 'fixed');
}
