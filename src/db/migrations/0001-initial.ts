// A released migration is never edited. Changes go in a new file, listed in ../migrate.ts.
export const initial = String.raw`
create extension if not exists pg_trgm;

create table keyring (
  only_row boolean primary key default true check (only_row),
  wrapping_key_id text not null,
  wrapped_audit_key text not null
);

create table vaults (
  id uuid primary key,
  company text unique,
  key_id text not null,
  wrapped_key text not null,
  created_at timestamptz(3) not null
);

create table users (
  id uuid primary key,
  vault_id uuid not null unique references vaults,
  company_vault_id uuid references vaults,
  issuer text not null,
  subject text not null,
  email text,
  display_name text,
  avatar_url text,
  locale text,
  role text not null check (role in ('user', 'admin')),
  status text not null check (status in ('active', 'disabled')),
  created_at timestamptz(3) not null,
  last_seen_at timestamptz(3),
  unique (issuer, subject)
);

create table login_links (
  code_hash text primary key,
  user_id uuid not null references users,
  expires_at timestamptz(3) not null
);

create table login_sessions (
  id uuid primary key,
  cookie_hash text not null unique,
  user_id uuid not null references users,
  ip text,
  user_agent text,
  created_at timestamptz(3) not null,
  last_seen_at timestamptz(3) not null
);
create index on login_sessions (user_id);

create table api_tokens (
  id uuid primary key,
  public_id text not null unique,
  token_hash text not null,
  user_id uuid not null references users,
  name text not null,
  scopes text[] not null,
  restrictions json,
  expires_at timestamptz(3),
  last_used_at timestamptz(3),
  revoked_at timestamptz(3),
  created_at timestamptz(3) not null
);
create index on api_tokens (user_id);

create table secrets (
  id uuid primary key,
  vault_id uuid not null references vaults,
  slug text,
  title text not null,
  purpose text,
  category text,
  tags text[] not null,
  source text,
  notes text,
  status text not null check (status in ('actual', 'outdated')),
  archived boolean not null,
  allow_ui boolean not null,
  allow_rest_api boolean not null,
  allow_mcp boolean not null,
  agent_reveal text not null check (agent_reveal in ('allow', 'ask', 'never')),
  bindings json not null,
  expires_at timestamptz(3),
  sealed_lock text,
  revision integer not null,
  version_id uuid not null,
  version_number integer not null,
  history_bytes integer not null,
  outline json,
  title_key text collate "C" not null,
  search_text text collate "C" not null,
  created_by uuid not null references users,
  created_at timestamptz(3) not null,
  updated_at timestamptz(3) not null,
  last_accessed_at timestamptz(3)
);
create index on secrets (vault_id, archived, updated_at, id);
create index on secrets (vault_id, created_at, id);
create index on secrets (vault_id, title_key, id);
create index on secrets (vault_id, lower(category), title_key, id);
create index on secrets (vault_id, status, title_key, id);
create index on secrets (vault_id, category) where category is not null;
create index on secrets (expires_at) where expires_at is not null;
create unique index secrets_slug on secrets (vault_id, slug) where slug is not null;
create index on secrets using gin (tags) with (gin_pending_list_limit = 256);
create index on secrets using gin (search_text gin_trgm_ops) with (gin_pending_list_limit = 256);

-- json, not jsonb: a value may hold NUL, which jsonb refuses.
create table secret_versions (
  id uuid primary key,
  secret_id uuid not null references secrets on delete cascade,
  version_number integer not null,
  fields json not null,
  ciphertexts json not null,
  changes json not null,
  created_at timestamptz(3) not null,
  unique (secret_id, version_number)
);

-- A list's total is the sum of a few rows here, however large the vault. Each write folds the rows
-- that no other transaction holds into new ones, so a long import never makes another write wait.
create table secret_counts (
  id bigint generated always as identity primary key,
  vault_id uuid not null,
  archived boolean not null,
  status text not null,
  allow_rest_api boolean not null,
  allow_mcp boolean not null,
  count bigint not null
) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 500);
create index on secret_counts (vault_id);

create function count_secrets() returns trigger language plpgsql as $$
begin
  with change as (
    select vault_id, archived, status, allow_rest_api, allow_mcp, count(*) * tg_argv[0]::int as count
    from changed group by 1, 2, 3, 4, 5
  ), folded as (
    delete from secret_counts where id = any(array(
      select id from secret_counts where vault_id = any(array(select vault_id from change)) for update skip locked
    )) returning vault_id, archived, status, allow_rest_api, allow_mcp, count
  )
  insert into secret_counts (vault_id, archived, status, allow_rest_api, allow_mcp, count)
  select vault_id, archived, status, allow_rest_api, allow_mcp, sum(count)
  from (select * from change union all select * from folded) as parts
  group by 1, 2, 3, 4, 5 having sum(count) <> 0;
  return null;
end $$;

create function recount_secret() returns trigger language plpgsql as $$
begin
  insert into secret_counts (vault_id, archived, status, allow_rest_api, allow_mcp, count) values
    (old.vault_id, old.archived, old.status, old.allow_rest_api, old.allow_mcp, -1),
    (new.vault_id, new.archived, new.status, new.allow_rest_api, new.allow_mcp, 1);
  return null;
end $$;

create trigger count_inserts after insert on secrets referencing new table as changed
  for each statement execute function count_secrets('1');
create trigger count_deletes after delete on secrets referencing old table as changed
  for each statement execute function count_secrets('-1');
create trigger count_updates after update on secrets for each row
  when ((old.vault_id, old.archived, old.status, old.allow_rest_api, old.allow_mcp)
    is distinct from (new.vault_id, new.archived, new.status, new.allow_rest_api, new.allow_mcp))
  execute function recount_secret();

create table audit_chains (
  id uuid primary key,
  last_seq bigint not null,
  link text not null,
  pruned_seq bigint not null,
  pruned_mac text not null,
  pruned_seal text not null
) with (fillfactor = 50);

create table audit_events (
  chain_id uuid not null,
  seq bigint not null,
  id uuid not null,
  action text not null,
  channel text not null,
  actor_user_id uuid,
  api_token_id uuid,
  secret_id uuid,
  ip text,
  user_agent text,
  details json not null,
  created_at timestamptz(3) not null,
  mac text not null,
  fold_key text,
  fold_count integer,
  fold_seal text,
  primary key (chain_id, seq)
);
create index on audit_events (secret_id, seq) where secret_id is not null;
-- Most events are reveals, so the primary key finds those as fast, and each is spared an index entry.
create index on audit_events (chain_id, action, seq) where action <> 'secret.revealed';
create index on audit_events (fold_key, seq) where fold_key is not null;

create table rate_limits (
  key text primary key,
  count bigint not null,
  resets_at timestamptz(3) not null
) with (fillfactor = 50);

create table approvals (
  id uuid primary key,
  user_id uuid not null references users,
  api_token_id uuid not null references api_tokens on delete cascade,
  secret_id uuid not null references secrets on delete cascade,
  kind text not null check (kind in ('reveal', 'totp', 'unprotect')),
  version_number integer,
  fields text[] not null,
  reason text,
  status text not null check (status in ('pending', 'approved', 'denied', 'used')),
  once boolean not null,
  agent_told boolean not null,
  created_at timestamptz(3) not null,
  expires_at timestamptz(3) not null
);
create index on approvals (user_id, created_at);
create index on approvals (api_token_id);
create index on approvals (secret_id);

create table secret_requests (
  id uuid primary key,
  user_id uuid not null references users,
  api_token_id uuid not null references api_tokens on delete cascade,
  title text not null,
  purpose text,
  category text,
  tags text[] not null,
  fields json not null,
  reason text,
  status text not null check (status in ('pending', 'fulfilled', 'declined')),
  secret_id uuid,
  created_at timestamptz(3) not null,
  expires_at timestamptz(3) not null
);
create index on secret_requests (user_id, created_at);
create index on secret_requests (api_token_id);

create table notifications (
  id uuid primary key,
  user_id uuid not null references users,
  secret_id uuid not null references secrets on delete cascade,
  kind text not null check (kind in ('expiring', 'expired')),
  expires_at timestamptz(3) not null,
  created_at timestamptz(3) not null,
  emailed_at timestamptz(3),
  dismissed_at timestamptz(3),
  unique (secret_id, kind, expires_at)
);
create index on notifications (user_id, created_at);

create table job_runs (
  name text primary key,
  last_run_at timestamptz(3) not null,
  finished boolean not null
);
`;
