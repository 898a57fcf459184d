namespace EqSim.Equations;

/// <summary>
/// Cuts the steps of kernels over their domains into runs and single rows. Within a run each operand moves on by one
/// slot or stays, and each such pattern of strides has a kernel of its own.
/// </summary>
internal sealed class KernelLayout(Kernel[] compact, SlotLayout slots)
{
    private readonly Dictionary<int, List<int>> variants = [];

    /// <summary>Those of the compact plan keep their numbers.</summary>
    public List<Kernel> Kernels { get; } =
    [
        .. compact.Select(kernel =>
            !kernel.IsFused
                ? kernel
                : kernel with
                {
                    Instructions = Array.ConvertAll(kernel.Instructions, code =>
                        code.HasOperand ? code with { A = slots.Of(code.A) } : code
                    ),
                }
        ),
    ];

    /// <summary>The steps that run a kernel at some points of its step's domain, which may come in any order.</summary>
    public List<ScheduleStep> Over(ScheduleStep step, IndexBox points)
    {
        List<SlotBlock>[] operands = Array.ConvertAll(step.OperandMap.Rows, slot =>
            slots.Read(slot, step.Domain, points)
        );
        List<RunCollector> collectors = [];
        foreach (IndexBox cell in SlotBlock.Cells(points, operands))
        {
            var identity = IndexMap.Identity(cell.Rank);
            SlotBlock[] blocks = Array.ConvertAll(operands, parts =>
                parts.Find(part => part.Box.Contains(cell.First))!.ReadFrom(cell, identity)!
            );
            Collect(step, blocks, collectors);
        }

        // Single rows can go with any kernel.
        List<(int[] Strides, OperandMap Map)> maps = collectors.ConvertAll(found => (found.Strides, found.Finish()));
        int[] rows = [.. maps.SelectMany(found => found.Map.Rows)];
        var withRuns = maps.FindAll(found => found.Map.Runs.Length > 0);
        ScheduleStep inSlots = step with { Domain = Domain.Point };
        return withRuns.Count == 0
            ? [inSlots with { OperandMap = maps[0].Map with { Rows = rows } }]
            :
            [
                .. withRuns.Select(
                    (found, position) =>
                        inSlots with
                        {
                            Index = VariantOf(step.Index, found.Strides),
                            OperandMap = found.Map with { Rows = position == 0 ? rows : [] },
                        }
                ),
            ];
    }

    /// <summary>A step whose rows must run in order, with each of them listed.</summary>
    public ScheduleStep InOrder(ScheduleStep step) =>
        step with
        {
            Domain = Domain.Point,
            OperandMap = new OperandMap([], slots.Rows(step.OperandMap.Rows, step.Domain, step.Directions), []),
        };

    // The result's slots are neighbours along one axis at most, and that is the only one that can give runs.
    private static int AxisOfRuns(SlotBlock result)
    {
        int axis = Array.FindLastIndex(result.Steps, step => Math.Abs(step) == 1);
        return axis >= 0 ? axis : result.Box.LongestAxis();
    }

    private void Collect(ScheduleStep step, SlotBlock[] blocks, List<RunCollector> collectors)
    {
        SlotBlock result = blocks[
            Array.Find(compact[step.Index].Instructions, code => code.Operation == Operation.Store).A
        ];
        int axis = AxisOfRuns(result);
        int count = result.Box[axis].Count;
        int direction = result.Steps[axis] < 0 ? -1 : 1;
        int[] steps = Array.ConvertAll(blocks, block => direction * block.Steps[axis]);
        int[] strides = Array.ConvertAll(steps, step => step == 0 ? 0 : 1);
        RunCollector? collector = collectors.Find(known => known.Strides.AsSpan().SequenceEqual(strides));
        if (collector is null)
        {
            collector = new RunCollector(strides);
            collectors.Add(collector);
        }

        bool linesAreRuns =
            steps.AsSpan().SequenceEqual(strides) && Array.TrueForAll(blocks, block => block.Table is null);
        int length = linesAreRuns ? count : 1;
        int[] sources = step.OperandMap.Sources;
        int[] indices = new int[blocks.Length];
        int[] row = new int[blocks.Length];
        foreach (int[] start in result.Box.LineStarts(axis))
        {
            start[axis] = direction > 0 ? start[axis] : result.Box[axis].Last;
            for (int operand = 0; operand < blocks.Length; operand++)
            {
                indices[operand] = blocks[operand].IndexAt(start);
            }

            for (int done = 0; done < count; done += length)
            {
                for (int operand = 0; operand < blocks.Length; operand++)
                {
                    row[operand] = blocks[operand].SlotOf(indices[operand] + (done * steps[operand]));
                }

                // Only a step whose operands are listed has sources, and its domain is one line.
                collector.Add(row, length, sources.Length == 0 ? [] : sources.AsSpan(done, length));
            }
        }
    }

    private int VariantOf(int kernel, int[] strides)
    {
        if (!variants.TryGetValue(kernel, out List<int>? known))
        {
            known = [kernel];
            variants[kernel] = known;
        }

        int position = known.FindIndex(number => Kernels[number].Strides.AsSpan().SequenceEqual(strides));
        if (position >= 0)
        {
            return known[position];
        }

        known.Add(Kernels.Count);
        Kernels.Add(Kernels[kernel] with { Strides = strides });
        return known[^1];
    }
}
