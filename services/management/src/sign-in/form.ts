import { z } from "zod";

export const MAX_FORM_BYTES = 8192;
const MAX_FIELD_LENGTH = 1024;

export const parameter = z
  .string({ error: "must be given once" })
  .max(MAX_FIELD_LENGTH, `is longer than ${MAX_FIELD_LENGTH} characters`);

export const credentialsForm = z.object({ username: parameter, password: parameter });
