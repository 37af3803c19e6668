import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { describe, expect } from "vitest";
import { batches, freePort, hasRedis, isInstalled, parallel, test } from "./redis-setup.js";

const PASSWORD = "hunter@:/?#% é,swordfish";
const SECRET = /hunter|swordfish/;
const encoded = encodeURIComponent(PASSWORD);
const classify = ["classify", batches, ..."--target grade --epsilon 0.3 --shards 2".split(" ")];

describe.skipIf(!hasRedis)("Redis URLs (needs redis-server)", () => {
  test("take a password, a user and a database", async ({ cluster }) => {
    await cluster.redis(
      "--requirepass",
      PASSWORD,
      "--user",
      "ann",
      "on",
      ">swordfish@2",
      "~quasinorm:*",
      "&quasinorm:*",
      "+@all",
    );
    const host = `127.0.0.1:${cluster.port}`;
    const worker = await cluster.worker(undefined, `redis://:${encoded}@${host}/3`);
    const outputs = await Promise.all(
      (
        [
          [`redis://ann:swordfish%402@${host}/3`, /seeds 1,2,3,4,5,6/],
          [`redis://:swordfish@${host}/3`, /cannot connect to .*WRONGPASS/],
          [`redis://${host}/3`, /cannot connect to .*NOAUTH/],
          [`redis://:${encoded}@${host}/99`, /cannot connect to .*DB index is out of range/],
        ] as const
      ).map(async ([url, message]) => {
        const { code, stdout, stderr } = await cluster.master({ url }).ended;
        expect({ code, stdout, stderr }).toEqual({
          code: 0,
          stdout: expect.stringMatching(message),
          stderr: "",
        });
        return stdout;
      }),
    );
    const elsewhere = await cluster.command(
      ...classify,
      "--redis",
      `redis://:${encoded}@${host}/4`,
      "--timeout",
      "1",
    ).ended;
    expect(elsewhere.stderr).toContain(`redis://${host}/4 has no worker`);
    expect(elsewhere.code).toBeGreaterThan(0);
    expect([...outputs, elsewhere.stderr, worker.text()].join()).not.toMatch(SECRET);
  });

  test.skipIf(!isInstalled("openssl"))(
    "use TLS, and refuse a certificate that is not trusted",
    async ({ cluster }) => {
      const request =
        "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -days 2 -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
      execFileSync("openssl", request.split(" "), { cwd: cluster.folder, stdio: "pipe" });
      cluster.port = await freePort();
      const tls = `--port 0 --tls-port ${cluster.port} --tls-cert-file cert.pem --tls-key-file key.pem --tls-auth-clients no`;
      await cluster.redis(...tls.split(" "), "--requirepass", PASSWORD);
      const url = `rediss://:${encoded}@127.0.0.1:${cluster.port}`;
      const untrusted = await cluster.command("worker", "--redis", url).ended;
      expect(untrusted.stderr).toMatch(/cannot connect to rediss:.*self.signed certificate/);
      expect(untrusted.code).toBeGreaterThan(0);
      cluster.env.NODE_EXTRA_CA_CERTS = cluster.at("cert.pem");
      const worker = await cluster.worker(undefined, url);
      const { stdout, stderr } = await cluster.master({ url: url.replace("rediss", "REDISS") }).ended;
      expect(stdout).toContain("seeds 1,2,3,4,5,6");
      expect(untrusted.stderr + stdout + stderr + worker.text()).not.toMatch(SECRET);
    },
  );
});

describe("a misspelt or misplaced Redis URL", () => {
  test("is refused without being repeated", async () => {
    for (const url of [
      "hunter@127.0.0.1",
      "http://:hunter@127.0.0.1",
      "redis://127.0.0.1:1?hunter@127.0.0.1",
      "redis://127.0.0.1:1#hunter@127.0.0.1",
      "redis://:hunter/swordfish@127.0.0.1:1",
      "redis://:hunter%ff@127.0.0.1:1",
    ]) {
      const error = await parallel.onRedis(url).catch((thrown) => thrown);
      expect(String(error)).toMatch(/^InputError: redis: must be a URL/);
      expect(error.stack).not.toMatch(SECRET);
    }
  });

  test("keeps its password out of usage errors", async ({ cluster }) => {
    const url = "redis://ann:hunter swordfish@127.0.0.1:1";
    for (const args of [
      ["worker", `--reddis=${url}`, "--redis", url],
      ["worker", "--redis", url, "--threads", url],
      ["worker", "--redis", url, "--module", url],
      ["worker", "--redis", url, "--shard", url],
      ["classify", url, "--shards", "2"],
      ["classify", "redis://:hunter@127.0.0.1", "--shards", "2"],
      [...classify, url],
      ["redis://127.0.0.1:1?password=hunter"],
    ]) {
      const { code, stdout, stderr } = await cluster.command(...args).ended;
      expect(code).toBeGreaterThan(0);
      expect(stderr).not.toBe("");
      expect(stdout + stderr).not.toMatch(SECRET);
    }
  });
});

test("without BullMQ and ioredis, threads work and Redis says what to install", async ({ cluster }) => {
  writeFileSync(
    cluster.at("hide.mjs"),
    `import { register } from "node:module";
    import { isMainThread } from "node:worker_threads";
    if (isMainThread) register(import.meta.url);
    export const resolve = (name, context, next) => next(/^(bullmq|ioredis)$/.test(name) ? "./absent.js" : name, context);`,
  );
  cluster.env.NODE_OPTIONS = `--import ${pathToFileURL(cluster.at("hide.mjs"))}`;
  expect((await cluster.command(...classify, "--threads", "1").ended).stdout).toContain("columns used");
  const { code, stderr } = await cluster.command(
    ...classify,
    "--redis",
    `redis://127.0.0.1:${await freePort()}`,
  ).ended;
  expect(stderr).toContain("npm install bullmq ioredis");
  expect(code).toBeGreaterThan(0);
});
