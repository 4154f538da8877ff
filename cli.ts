#!/usr/bin/env -S deno run --allow-read --allow-write --allow-env
import { main } from "./lib/cli/main.ts";

Deno.exit(await main(Deno.args));
