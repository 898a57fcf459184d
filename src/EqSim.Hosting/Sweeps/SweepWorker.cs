using System.Text;
using System.Text.Json;
using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Runtime.Output;
using EqSim.Studies;
using EqSim.Studies.Sweeps;

namespace EqSim.Hosting;

/// <summary>
/// The process behind an <see cref="IsolatedRunner"/>. An order is a JSON object, and its answer the new lines of a
/// journal, with tabs for their ends.
/// </summary>
/// <param name="newLoader">Gives one whose sources have not been read.</param>
internal sealed class SweepWorker(Func<IFileWatch, ModelLoader> newLoader, Action<string> print)
{
    public const string Identity = "worker";

    /// <summary>Starts an answer that ends the sweep. The code and the message of an error follow.</summary>
    public const string Refusal = "refused";

    private readonly DataFiles data = new();
    private readonly Dictionary<int, (LoadedModel Model, CaseRunner Runner)> loaded = [];

    public static string OrderToLoad(Recipe recipe, Sweep sweep) => Order(recipe, json =>
        {
            json.WriteString("model", recipe.Model);
            json.WriteString("fingerprint", recipe.Fingerprint);
            TaskFormat.WriteSettings(json, recipe.Settings);
            TaskFormat.WriteOptions(json, sweep, workers: 1);
        });

    public static string OrderToRun(Recipe recipe, SweepJob job) =>
        Order(recipe, json => TaskFormat.WriteJob(json, job));

    public int Serve(TextReader orders, TextWriter output)
    {
        // Ctrl-C is for the parent to act on, which would otherwise take the end of this process for a crash.
        using var interruption = new Interruption();
        using var lines = new MemoryStream();
        using var journal = new JournalWriter(lines, Identity, data);
        string Answer(string order)
        {
            try
            {
                Obey(JsonElement.Parse(order), journal);
                journal.Flush();
            }
            catch (EqSimException failure)
            {
                return $"{Refusal}\t{Text.Of(failure.Error.Code)}\t{Uri.EscapeDataString(failure.Error.Message)}";
            }

            string answer = Encoding.UTF8.GetString(lines.ToArray()).Replace('\n', '\t');
            lines.SetLength(0);
            return answer;
        }

        return LineWorker.Serve(Answer, orders, output);
    }

    private static string Order(Recipe recipe, Action<Utf8JsonWriter> writeMembers) =>
        Encoding.UTF8.GetString(
            JsonValues.Object(json =>
            {
                json.WriteNumber("variant", recipe.Number);
                writeMembers(json);
            })
        );

    private void Obey(JsonElement order, JournalWriter journal)
    {
        int variant = order.GetProperty("variant").GetInt32();
        if (order.TryGetProperty("run", out _))
        {
            var (model, runner) = loaded[variant];
            journal.Add(runner.Run(TaskFormat.ReadJob(order, model), CancellationToken.None));
            return;
        }

        LoadedModel again = newLoader(data)
            .Load(order.GetProperty("model").GetString(), TaskFormat.ReadSettings(order));
        loaded[variant] =
            ((ISimulationSource)again).Fingerprint == order.GetProperty("fingerprint").GetString()
                ? (
                    again,
                    new CaseRunner(TaskFormat.ReadOptions(order, print, data), order.GetProperty("total").GetInt32())
                )
                : throw new EqSimException(
                    StudyCodes.BadSweepState,
                    "the model's sources have changed since the sweep began, and a worker's process needs them as they were"
                );
    }
}
