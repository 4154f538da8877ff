import { serveJobs } from "../engine/worker_jobs.ts";
import { main } from "./main.ts";

serveJobs(main);
