export const titleSearch = String.raw`
create index on secrets using gin (title_key gin_trgm_ops) with (gin_pending_list_limit = 256);
`;
