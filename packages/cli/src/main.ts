#!/usr/bin/env node
import { Command } from "commander";
import { addAdminCommands } from "./admin/commands.ts";
import { addHistoryCommands } from "./admin/history.ts";
import { addRadioCommands } from "./radio/commands.ts";
import { addClusterCommands } from "./up/commands.ts";

const program = new Command("mcptt").description("An open server for 3GPP Mission Critical Push-to-Talk");
addClusterCommands(program);
addAdminCommands(program);
addHistoryCommands(program);
addRadioCommands(program);
await program.parseAsync();
