import { useActionState } from 'react';

type Failure = { message: string } | undefined;

export function Problem({ error }: { error: Failure }) {
  return error && <p role="alert">{error.message}</p>;
}

interface ActionProps {
  label: string;
  field?: string;
  type?: 'number';
  /** Shown unless `run` has failed. */
  error?: Failure;
  run: (value: string) => Promise<unknown>;
}

/** A button with at most one field. It is disabled while `run` runs, and shows why that failed. */
export function Action({ label, field, type, error, run }: ActionProps) {
  const [failure, submit, busy] = useActionState(async (_last: Failure, form: FormData) => {
    try {
      await run(String(form.get('value')));
    } catch (thrown) {
      return thrown as Error;
    }
  }, undefined);
  return (
    <form action={submit}>
      {field && <input name="value" type={type} aria-label={field} placeholder={field} required />}
      <button type="submit" disabled={busy}>
        {label}
      </button>
      <Problem error={failure ?? error} />
    </form>
  );
}
