#!/usr/bin/env node
import "../dist/kernel/command.js";
