import type { Directive } from 'vue';

/** `autofocus` works once for a page, and these pages swap their whole content. */
export const vFocus: Directive<HTMLElement> = {
  mounted: (element) => (element.querySelector<HTMLElement>('input, select') ?? element).focus(),
};
