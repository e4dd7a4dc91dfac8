#!/usr/bin/env node
import { Command } from "commander";
import { addClusterCommands } from "./up/commands.ts";

const program = new Command("mcptt").description("An open server for 3GPP Mission Critical Push-to-Talk");
addClusterCommands(program);
await program.parseAsync();
