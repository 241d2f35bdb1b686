import type { Component } from 'vue';

export type Tone = 'neutral' | 'accent' | 'success' | 'warning' | 'danger';
export type ButtonVariant = 'primary' | 'secondary' | 'ghost' | 'danger';

export interface FieldProps {
  label: string;
  hint?: string;
  error?: string;
  /** Keeps the label for screen readers only. */
  hideLabel?: boolean;
}

export interface Option<Value extends string = string> {
  value: Value;
  label: string;
  /** Shown by radio groups. */
  hint?: string;
}

export interface MenuItem {
  label: string;
  icon?: Component;
  danger?: boolean;
  disabled?: boolean;
  onSelect: () => void;
}

export interface NavItem {
  label: string;
  to: string;
  icon?: Component;
  active?: boolean;
  /** Shown beside the label when above zero. */
  count?: number;
}

export interface NavGroup {
  label?: string;
  items: NavItem[];
}

export interface Column {
  /** Also the name of the slot that draws the cell. */
  key: string;
  label: string;
  hideLabel?: boolean;
  sortable?: boolean;
  width?: string;
  align?: 'start' | 'end';
}

export interface Sort {
  key: string;
  descending: boolean;
}
