using System.Text;

namespace EqSim.Equations;

/// <summary>Which kind of <see cref="SlotPlace"/> follows in an image.</summary>
internal enum PlaceTag
{
    None,
    Stored,
    View,
    Listed,
    Iterator,
}

/// <summary>
/// Writes a plan as the image that travels with its generated C#. The image is no storage format: only the same build
/// of <see cref="PlanReader"/> reads it.
/// </summary>
public sealed class PlanWriter
{
    private readonly BinaryWriter output;
    private readonly Dictionary<Domain, int> domainNumbers = new() { [Domain.Point] = 0 };

    private PlanWriter(BinaryWriter output) => this.output = output;

    public static byte[] Write(ModelPlan plan)
    {
        using var stream = new MemoryStream();
        using (var output = new BinaryWriter(stream, new UTF8Encoding(false)))
        {
            new PlanWriter(output).Plan(plan);
        }

        return stream.ToArray();
    }

    private void Plan(ModelPlan plan)
    {
        output.Write(plan.Name);
        Experiment experiment = plan.Experiment;
        List([experiment.StartTime, experiment.StopTime, experiment.Interval, experiment.Tolerance], (double? value) =>
            output.Write(value ?? double.NaN)
        );
        Integers(plan.EquationCount, plan.SlotCount);
        List(plan.Presets, preset =>
        {
            Integers(preset.First, preset.Count);
            output.Write(preset.Value);
            Integers(preset.Stride, preset.Rise);
        });
        List(plan.Strings, output.Write);
        Variables(plan.Variables);
        Sequence(plan.Nominals);
        List(plan.Kernels, Kernel);
        Sequence(plan.OutputCounts);
        List(plan.Schedules, Schedule);
        List(plan.Loops, Loop);
        List(plan.MixedLoops, loop =>
        {
            Sequences(loop.Values, loop.Proposals, loop.Margins, loop.Sources);
            output.Write(loop.IsBoolean);
            Schedule(loop.Body);
            Guide(loop.Guide);
        });
        Sequences(
            plan.Jacobian.Pattern.ColumnStarts,
            plan.Jacobian.Pattern.Rows,
            plan.Jacobian.Seeds,
            plan.Jacobian.Tangents
        );
        List(plan.Indicators, indicator => Integers(indicator.Value, indicator.Margin, indicator.Source));
        Probes(plan.Probes);
        Probes(plan.OutputProbes);
        List(plan.Deadlines, deadline => Integers(deadline.Time, deadline.Relation));
        List(plan.Samples, sample => Integers(sample.Active, sample.Start, sample.Interval, sample.Source));
        List(plan.Delays, delay =>
            Integers(delay.Input, delay.DelayTime, delay.GreatestDelay, delay.IsDelayFixed ? 1 : 0, delay.Source)
        );
        List(plan.DiscretePres, Pre);
        List(plan.ContinuousPres, Pre);
        Optional(plan.DerivativeInputs);
        Optional(plan.Varying);
        foreach (ActionPlan[] actions in new[] { plan.InitialActions, plan.Checks, plan.EventActions })
        {
            List(actions, action =>
                Integers((int)action.Kind, action.Fires, action.Value, action.State, action.Source)
            );
        }

        List(plan.StateSets, set =>
        {
            Sequences(
                set.States,
                set.Candidates,
                set.Selection,
                set.Entries,
                set.Pattern.ColumnStarts,
                set.Pattern.Rows
            );
            Integers(set.Source);
        });
        Schedule(plan.Regularity.Steps);
        List(plan.Regularity.Matrices, matrix =>
            Sequences(matrix.Entries, matrix.Pattern.ColumnStarts, matrix.Pattern.Rows, matrix.Sources)
        );
        List(plan.Destructors, destructor => Integers(destructor.Slot, destructor.Function));
        output.Write(plan.HasHomotopy);
        List(plan.Sources, Source);
        List(plan.Sets is null ? [] : [plan.Sets], (SetPlan sets) => Sets(sets));
    }

    private void Sets(SetPlan sets)
    {
        List(sets.Places, SlotPlace);
        Sequence(sets.SlotNumbers);
        List(sets.Dependences is null ? [] : [sets.Dependences], (DependenceStep[] steps) => List(steps, Dependence));
    }

    private void Dependence(DependenceStep step)
    {
        Sequences(step.Results, step.Inputs);
        Optional(step.Directions);
    }

    private void SlotPlace(SlotPlace? place)
    {
        switch (place)
        {
            case StoredPlace stored:
                Begin(PlaceTag.Stored);
                List(stored.Home is null ? [] : [stored.Home], (ArrayHome home) =>
                {
                    Integers(home.Array);
                    Map(home.Element);
                });
                break;
            case ViewPlace view:
                Begin(PlaceTag.View);
                List(view.Parts, part =>
                {
                    Box(part.Box);
                    Integers(part.Slot);
                    Map(part.Map);
                });
                break;
            case ListedPlace listed:
                Begin(PlaceTag.Listed);
                Sequence(listed.Slots);
                break;
            case IteratorPlace iterator:
                Begin(PlaceTag.Iterator);
                Integers(iterator.Axis);
                break;
            default:
                Integers((int)PlaceTag.None);
                break;
        }

        void Begin(PlaceTag tag)
        {
            Integers((int)tag);
            DomainOnce(place.Domain);
        }
    }

    // By its number, or the first time in full.
    private void DomainOnce(Domain domain)
    {
        bool isKnown = domainNumbers.TryGetValue(domain, out int number);
        Integers(isKnown ? number : -1);
        if (!isKnown)
        {
            DomainOnce(domain.Outer!);
            Box(domain.Box);
            domainNumbers.Add(domain, domainNumbers.Count);
        }
    }

    private void Box(IndexBox box) => List(box.Ranges, range => Integers(range.First, range.Count, range.Step));

    private void Map(IndexMap map) => List(map.Subscripts, subscript =>
        {
            Integers(subscript.Axis);
            Array.ForEach([subscript.Factor, subscript.Offset, subscript.Divisor], output.Write);
        });

    private void Variables(VariableCatalog catalog)
    {
        var numbers = new Dictionary<VariableTraits, int>();
        int NumberOf(VariableTraits traits) =>
            numbers.TryAdd(traits, numbers.Count) ? numbers.Count - 1 : numbers[traits];
        PlanVariable[] variables = catalog.Scalars.ToArray();
        int[] traitNumbers = Array.ConvertAll(variables, variable => NumberOf(variable.Traits));
        int[] arrayTraitNumbers = [.. catalog.Arrays.Select(array => NumberOf(array.Traits))];
        List([.. numbers.OrderBy(pair => pair.Value).Select(pair => pair.Key)], (VariableTraits traits) =>
        {
            Integers(
                (int)traits.Type,
                (int)traits.Variability,
                (int)traits.Direction,
                (int)traits.Settability,
                traits.IsProtected ? 1 : 0,
                traits.IsGenerated ? 1 : 0
            );
            Array.ForEach([traits.Unit, traits.DisplayUnit, traits.Description, traits.Literals], output.Write);
            Integers(
                traits.MinSlot,
                traits.MaxSlot,
                traits.IsRateLeftOut ? 1 : 0,
                (int)traits.Retranslation,
                traits.HidesResult ? 1 : 0
            );
        });
        Integers(variables.Length);
        for (int i = 0; i < variables.Length; i++)
        {
            output.Write(variables[i].Name);
            Integers(variables[i].Slot, variables[i].IsNegated ? 1 : 0, variables[i].SettingSlot, traitNumbers[i]);
        }

        List([.. Enumerable.Range(0, catalog.Arrays.Count == 0 ? 0 : variables.Length)], (int scalar) =>
            output.Write(catalog.PlaceOf(scalar))
        );
        Integers(catalog.Arrays.Count);
        for (int i = 0; i < catalog.Arrays.Count; i++)
        {
            PlanArray array = catalog.Arrays[i];
            output.Write(array.Name);
            Integers(arrayTraitNumbers[i], array.IsNegated ? 1 : 0);
            Box(array.Box);
            Address(array.First);
            List(array.Steps, Address);
        }
    }

    private void Address(ElementAddress address)
    {
        output.Write(address.Place);
        Integers(address.Slot, address.SettingSlot, address.MinSlot, address.MaxSlot);
    }

    private void Kernel(Kernel kernel)
    {
        List(kernel.Instructions, code =>
            Integers((int)code.Operation, (int)code.Op, code.Target, code.A, code.B, code.C)
        );
        List(kernel.Constants, output.Write);
        Sequence(kernel.CallArguments);
        Integers(kernel.RegisterCount);
        Sequence(kernel.Strides);
    }

    private void Schedule(ScheduleStep[] steps) => List(steps, step =>
        {
            Integers((int)step.Kind, step.Index);
            Sequences(step.OperandMap.Runs, step.OperandMap.Rows, step.OperandMap.Sources);
            Optional(step.Triggers);
            DomainOnce(step.Domain);
            Optional(step.Directions);
        });

    private void Loop(LoopPlan loop)
    {
        Integers((int)loop.Kind);
        Sequences(loop.Unknowns, loop.Nominals, loop.Residuals, loop.Sources);
        Schedule(loop.Body);
        Schedule(loop.Matrix);
        Sequences(loop.Entries, loop.Pattern.ColumnStarts, loop.Pattern.Rows);
        Guide(loop.Guide);
        Sequences(loop.Tearing.Steps, loop.Tearing.TermStarts, loop.Tearing.Terms, loop.Integers);
    }

    private void Guide(GuidePlan guide)
    {
        Schedule(guide.Guesses);
        Schedule(guide.Limits);
        List(guide.Ranges, range => Integers(range.Value, range.Min, range.Max));
        output.Write(guide.IsFirst);
    }

    private void Probes(ProbePlan probes)
    {
        Sequence(probes.Slots);
        List(probes.Kinds, kind => Integers((int)kind));
        Sequence(probes.Sources);
        output.Write(probes.ReachDerivatives);
    }

    private void Pre(PrePlan pre) => Integers(pre.Slot, pre.Pre, pre.Lingers ? 1 : 0);

    private void Source(PlanSource source)
    {
        output.Write(source.Text);
        output.Write(source.Location is not null);
        if (source.Location is { } location)
        {
            output.Write(location.Path);
            Integers(location.Line, location.Column, location.Length);
            output.Write(location.LineText);
        }

        DomainOnce(source.Domain);
    }

    private void List<T>(IReadOnlyList<T> items, Action<T> write)
    {
        Integers(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }

    private void Optional(int[]? sequence) =>
        List(sequence is null ? [] : [sequence], (int[] values) => Sequence(values));

    private void Sequences(params int[][] sequences) => Array.ForEach(sequences, Sequence);

    // As differences, which are small and repeat.
    private void Sequence(int[] values)
    {
        Integers(values.Length);
        for (int i = 0; i < values.Length; i++)
        {
            Integers(values[i] - (i == 0 ? 0 : values[i - 1]));
        }
    }

    private void Integers(params ReadOnlySpan<int> values)
    {
        foreach (int value in values)
        {
            uint zigzag = (uint)((value << 1) ^ (value >> 31));
            for (; zigzag >= 0x80; zigzag >>= 7)
            {
                output.Write((byte)(zigzag | 0x80));
            }

            output.Write((byte)zigzag);
        }
    }
}
