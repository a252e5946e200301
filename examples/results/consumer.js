// Prints each finished match of a bigtwo cluster.
//   node examples/results/consumer.js amqp://localhost bigtwo.results [QUEUE]
import { connect } from "amqplib";

const [url, exchange, queue = `${exchange}.example`] = process.argv.slice(2);
if (!exchange) {
  console.error("Usage: node consumer.js AMQP_URL EXCHANGE [QUEUE]");
  process.exit(2);
}

// A result can come twice. A real service makes `id` a unique key, in the transaction that acts on it.
const seen = new Set();

function handle(result) {
  if (seen.has(result.id)) return;
  seen.add(result.id);
  const scores = result.standings.map(({ name, total }) => `${name} ${total}`).join(", ");
  console.log(`${result.id} ${result.reason}: ${scores}`);
}

async function setup(connection) {
  const channel = await connection.createChannel();
  channel.on("error", (error) => console.error(error.message));
  await channel.assertExchange(exchange, "topic", { durable: true });
  // Durable, so that results wait here while this program is down.
  await channel.assertQueue(queue, { durable: true });
  await channel.bindQueue(queue, exchange, "match.*");
  await channel.prefetch(100);
  await channel.consume(queue, (message) => {
    if (message === null) throw new Error(`The queue ${queue} was deleted`);
    handle(JSON.parse(message.content.toString()));
    // Only now, so that a crash before this line brings the result again.
    channel.ack(message);
  });
  console.error(`Waiting for results in ${queue}`);
}

const connection = await connect(url, { recovery: { setup, initialMaxRetries: 0 } });
connection.on("error", (error) => console.error(error.message));
