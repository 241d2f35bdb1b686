<script setup lang="ts" generic="Row">
// Where there is no room for columns each row becomes a card, headed by its first cell.
import type { Column, Sort } from '../types.ts';

const { sort } = defineProps<{
  label: string;
  columns: readonly Column[];
  rows: readonly Row[];
  rowKey: (row: Row) => string | number;
  sort?: Sort;
}>();
const emit = defineEmits<{ sort: [key: string] }>();
defineSlots<Record<string, (props: { row: Row }) => unknown>>();

function sortOrder(column: Column): 'ascending' | 'descending' | undefined {
  if (sort?.key !== column.key) return undefined;
  return sort.descending ? 'descending' : 'ascending';
}
</script>

<template>
  <div class="ui-table">
    <table :aria-label="label">
      <thead>
        <tr>
          <th
            v-for="column in columns"
            :key="column.key"
            scope="col"
            :style="{ width: column.width }"
            :data-align="column.align"
            :aria-sort="sortOrder(column)"
          >
            <button v-if="column.sortable" type="button" @click="emit('sort', column.key)">
              {{ column.label }}
            </button>
            <span v-else :class="{ 'ui-visually-hidden': column.hideLabel }">{{ column.label }}</span>
          </th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="row in rows" :key="rowKey(row)">
          <td
            v-for="column in columns"
            :key="column.key"
            :data-label="column.hideLabel ? undefined : column.label"
            :data-align="column.align"
          >
            <div><slot :name="column.key" :row /></div>
          </td>
        </tr>
      </tbody>
    </table>
  </div>
</template>

<style>
.ui-table {
  container-type: inline-size;
}
.ui-table table {
  width: 100%;
  border-collapse: collapse;
  table-layout: fixed;
}
.ui-table :is(th, td) {
  position: relative;
  padding: 0.625rem var(--space-2);
  text-align: start;
}
.ui-table :is(th, td):first-child {
  padding-left: var(--space-4);
}
.ui-table :is(th, td):last-child {
  padding-right: var(--space-4);
}
.ui-table th {
  color: var(--color-text-muted);
  font-size: var(--text-xs);
  font-weight: var(--weight-medium);
  white-space: nowrap;
}
.ui-table th button {
  padding: 0;
  border: 0;
  background: none;
  cursor: pointer;
}
.ui-table th[aria-sort],
.ui-table th button:hover {
  color: var(--color-text);
}
.ui-table th[aria-sort='ascending'] button::after {
  content: ' ↑' / '';
}
.ui-table th[aria-sort='descending'] button::after {
  content: ' ↓' / '';
}
.ui-table tbody tr {
  border-top: 1px solid var(--color-border);
}
.ui-table tbody tr:is(:hover, :focus-within) {
  background: color-mix(in srgb, var(--color-sunken) 50%, transparent);
}
.ui-table :is(th, td)[data-align='end'] {
  text-align: end;
}

@container (width < 44rem) {
  .ui-table :is(table, tbody) {
    display: block;
  }
  .ui-table thead {
    display: none;
  }
  .ui-table tbody tr {
    display: flex;
    flex-direction: column;
    gap: var(--space-1);
    padding: var(--space-3) var(--space-4);
  }
  .ui-table tbody tr:first-child {
    border-top: 0;
  }
  .ui-table tbody tr td:nth-child(n) {
    display: flex;
    align-items: baseline;
    gap: var(--space-2);
    padding: 0;
    text-align: start;
  }
  .ui-table tbody tr td:not([data-label]):last-child {
    margin-top: var(--space-1);
  }
  .ui-table td > div {
    flex: 1;
    min-width: 0;
  }
  .ui-table td[data-label]:not(:first-child)::before {
    flex: 0 0 5.5rem;
    color: var(--color-text-muted);
    font-size: var(--text-xs);
    content: attr(data-label);
  }
  .ui-table tbody tr td:has(> div:empty) {
    display: none;
  }
}
</style>
