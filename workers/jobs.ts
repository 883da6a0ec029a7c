// What a worker's job thread runs. `JobThread` gives it the capacity, a port to serve, and a port to ask for blobs on.
import { workerData } from "node:worker_threads";
import { expose, wrap } from "comlink";
import { type FetchBlob, JobHost } from "../src/cluster/job-host.js";

expose(new JobHost(workerData.capacity, wrap<FetchBlob>(workerData.blobs)), workerData.calls);
