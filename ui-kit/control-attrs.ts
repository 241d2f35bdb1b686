/** A field's `class` lays out its wrapper; every other attribute and listener belongs to the control. */
export function controlAttrs(attrs: Record<string, unknown>): Record<string, unknown> {
  const { class: _wrapperClass, ...rest } = attrs;
  return rest;
}
