using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// A round of the event iteration, cut into the smallest parts that can run alone: the rows of its kernels, and its
/// loops.
/// </summary>
[Transient]
internal sealed class EventTasks
{
    private readonly ModelPlan plan;
    private readonly List<TaskPlace> tasks = [];
    private readonly TaskStep[] parts;

    public EventTasks(ModelPlan plan)
    {
        this.plan = plan;
        var shapes = new Dictionary<int, (int[] Stored, int[] Read)>();
        parts = [.. plan[Phase.Event].Concat(plan[Phase.EventActions]).Select(step => PartOf(step, shapes))];
        foreach (var (index, part) in parts.Index())
        {
            var (runs, rows, _) = part.Step.OperandMap;
            int width = part.Operands.Length;
            for (int start = 0; start < runs.Length; start += width + 1)
            {
                tasks.AddRange(
                    Enumerable.Range(0, runs[start]).Select(offset => new TaskPlace(index, start + 1, offset))
                );
            }

            tasks.AddRange(
                part.IsBatch
                    ? Enumerable.Range(0, rows.Length / width).Select(row => new TaskPlace(index, row * width, -1))
                    : [new TaskPlace(index, 0, -1)]
            );
        }
    }

    public int Count => tasks.Count;

    /// <summary>Gives a task's part, whose operands are that task's until the next call.</summary>
    public TaskStep Load(int task)
    {
        var (index, start, offset) = tasks[task];
        TaskStep part = parts[index];
        if (part.IsBatch)
        {
            int[] strides = plan.Kernels[part.Step.Index].Strides;
            for (int i = 0; i < strides.Length; i++)
            {
                part.Operands[i] =
                    offset < 0
                        ? part.Step.OperandMap.Rows[start + i]
                        : part.Step.OperandMap.Runs[start + i] + (offset * strides[i]);
            }
        }

        return part;
    }

    /// <summary>The slots that some steps write.</summary>
    public static int[] ResultsOf(ModelPlan plan, IEnumerable<ScheduleStep> steps) =>
        [
            .. Slots(plan, steps, code => code.Operation == Operation.Store)
                .Concat(steps.SelectMany(step => Unknowns(plan, step)))
                .Concat(steps.SelectMany(step => step.Rows?.Carried ?? []).Select(carry => carry.Result))
                .Distinct(),
        ];

    /// <summary>The columns that a step reads in other rows than the one at hand.</summary>
    public static int[] ReadAcrossRows(ModelPlan plan, ScheduleStep step) =>
        [.. Slots(plan, [step], code => code.ReadsAcrossRows)];

    private static IEnumerable<int> Unknowns(ModelPlan plan, ScheduleStep step) =>
        step.Kind switch
        {
            StepKind.Loop => plan.Loops[step.Index]
                .Unknowns.Concat(plan.Loops[step.Index].Body.SelectMany(inner => Unknowns(plan, inner))),
            StepKind.MixedLoop => plan.MixedLoops[step.Index]
                .Values.Concat(plan.MixedLoops[step.Index].Body.SelectMany(inner => Unknowns(plan, inner))),
            _ => [],
        };

    private static IEnumerable<int> Slots(
        ModelPlan plan,
        IEnumerable<ScheduleStep> steps,
        Func<Instruction, bool> uses
    ) =>
        from step in plan.KernelSteps(steps)
        let kernel = plan.Kernels[step.Index]
        from row in kernel.RowsOf(step.OperandMap)
        from code in kernel.Instructions
        where uses(code)
        select kernel.IsFused ? code.A : row[code.A];

    private TaskStep PartOf(ScheduleStep step, Dictionary<int, (int[] Stored, int[] Read)> shapes)
    {
        if (step.Kind != StepKind.Kernel || step.Rows is { IsFold: true })
        {
            return Whole(step);
        }

        Kernel kernel = plan.Kernels[step.Index];
        bool isBatch = !kernel.IsFused && step.OperandMap.RowCount(kernel.Strides.Length) > 1;
        int[] operands = isBatch ? new int[kernel.Strides.Length] : step.OperandMap.Rows;
        if (!shapes.TryGetValue(step.Index, out var shape))
        {
            int[] stored =
            [
                .. kernel
                    .Instructions.Where(code => code.Operation == Operation.Store)
                    .Select(code => kernel.IsFused ? Array.IndexOf(operands, code.A) : code.A),
            ];
            shape = (stored, [.. Enumerable.Range(0, operands.Length).Except(stored)]);
            shapes[step.Index] = shape;
        }

        return new TaskStep(
            step,
            isBatch ? step with { OperandMap = new OperandMap([], operands, []) } : step,
            operands,
            shape.Stored,
            [.. step.Triggers?.Except(shape.Stored) ?? shape.Read]
        )
        {
            IsBatch = isBatch,
        };
    }

    // Anything that a loop or a fold reads may change it. The operands of its kernels include the sizes of the rosters
    // that they read.
    private TaskStep Whole(ScheduleStep step)
    {
        int[] results = ResultsOf(plan, [step]);
        IEnumerable<int> read = plan.KernelSteps([step])
            .SelectMany(inner =>
                inner.OperandMap.AllRows(
                    plan.Kernels[inner.Index].IsFused
                        ? new int[inner.OperandMap.Rows.Length]
                        : plan.Kernels[inner.Index].Strides
                )
            )
            .SelectMany(row => row);
        IEnumerable<int> ofFold = step.Rows is { IsFold: true } fold
            ?
            [
                fold.Guard,
                plan.Structure!.Rosters[fold.Roster - 1].Size,
                .. fold.Carried.SelectMany(carry => new[] { carry.First, carry.Slot }),
            ]
            : [];
        IEnumerable<int> sizes = (step.Rows is null ? plan.Structure?.Rosters ?? [] : [])
            .Where(roster => roster.Columns.Intersect(results).Any())
            .Select(roster => roster.Size);
        int[] operands = [.. results.Union(read).Union(ofFold).Union(sizes)];
        bool readsPast = plan.KernelSteps([step])
            .Any(inner => plan.Kernels[inner.Index].Instructions.Any(code => code.Operation == Operation.History));
        int[] triggers = step is { Rows.IsFold: true, Triggers: not null }
            ? [Array.IndexOf(operands, step.Rows.Guard)]
            : [.. Enumerable.Range(results.Length, operands.Length - results.Length)];
        return new TaskStep(
            step,
            step,
            operands,
            [.. Enumerable.Range(0, results.Length)],
            readsPast ? [.. triggers, ScheduleStep.EveryEvent] : triggers
        );
    }

    /// <summary>Where the operands of a task are in the operand map of its step.</summary>
    /// <param name="Start">Among the map's runs, or its single rows.</param>
    /// <param name="Offset">Within the run; -1 for a single row.</param>
    private readonly record struct TaskPlace(int Step, int Start, int Offset);

    /// <summary>
    /// What the tasks of one step have in common. Results and triggers are positions among the operands.
    /// </summary>
    /// <param name="Runnable">The step, cut down to the task that was loaded last.</param>
    internal sealed record TaskStep(
        ScheduleStep Step,
        ScheduleStep Runnable,
        int[] Operands,
        int[] Results,
        int[] Triggers
    )
    {
        public bool IsBatch { get; init; }

        /// <summary>The roster for single rows of which it can run, or 0.</summary>
        public int Roster => Step.Rows is { IsFold: false } rows ? rows.Roster : 0;
    }
}
