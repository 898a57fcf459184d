using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>Makes present values the pre values.</summary>
internal sealed class PreValues
{
    private readonly ValueStore store;
    private readonly double[] values;
    private readonly Pair[] discrete;
    private readonly Pair[] lingering;
    private readonly Pair[] quiet;
    private readonly Pair[] ofRows;
    private readonly Pair[] continuous;

    public PreValues(ModelPlan plan, ValueStore store)
    {
        this.store = store;
        values = store.Values;
        discrete = PairsOf(plan.DiscretePres);
        continuous = PairsOf(plan.ContinuousPres);
        lingering = Array.FindAll(discrete, pair => pair.Lingers && IsOwn(pair));
        quiet = [.. discrete.Concat(continuous).Where(pair => !pair.Lingers && IsOwn(pair))];
        ofRows = [.. discrete.Concat(continuous).Where(pair => !IsOwn(pair))];
    }

    /// <summary>The discrete variables that differ from their pre values.</summary>
    public IEnumerable<int> Changing =>
        discrete
            .Where(pair => !store.ValuesOf(pair.Slot).SequenceEqual(store.ValuesOf(pair.Pre)))
            .Select(pair => pair.Slot);

    /// <summary>Tells whether that calls for another round.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Advance()
    {
        if (store.Agenda is { } agenda)
        {
            return Advance(agenda);
        }

        // Which of them differ cannot be foreseen, so there are no branches on it. Adding zero makes the two zeros
        // alike.
        double[] slots = values;
        long differences = 0;
        foreach (Pair pair in lingering)
        {
            double value = slots.Slot(pair.Slot);
            differences |=
                BitConverter.DoubleToInt64Bits(value + 0) ^ BitConverter.DoubleToInt64Bits(slots.Slot(pair.Pre) + 0);
            slots.Slot(pair.Pre) = value;
        }

        foreach (Pair pair in quiet)
        {
            slots.Slot(pair.Pre) = slots.Slot(pair.Slot);
        }

        return (differences != 0) | (ofRows.Length > 0 && AdvanceRows());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AdvanceContinuous()
    {
        foreach (Pair pair in continuous)
        {
            if (store.Agenda is null && IsOwn(pair))
            {
                values[pair.Pre] = values[pair.Slot];
            }
            else
            {
                Advance(pair, Marks.AllRows);
            }
        }
    }

    private static Pair[] PairsOf(PrePlan[] pres) =>
        Array.ConvertAll(pres, pre => new Pair(pre.Slot, pre.Pre, pre.Lingers));

    private bool IsOwn(Pair pair) => store.RosterOf(pair.Slot) == 0;

    private bool AdvanceRows()
    {
        bool changed = false;
        foreach (Pair pair in ofRows)
        {
            changed |= Advance(pair, Marks.AllRows);
        }

        return changed;
    }

    private bool Advance(Agenda agenda)
    {
        AdvanceContinuous();
        bool changed = false;
        while (agenda.Pres.TryTake(out int item, out int row))
        {
            changed |= Advance(discrete[item], row);
        }

        return changed;
    }

    private bool Advance(Pair pair, int onlyRow)
    {
        Span<double> present = store.ValuesOf(pair.Slot);
        Span<double> pre = store.ValuesOf(pair.Pre);
        int end = onlyRow == Marks.AllRows ? present.Length : Math.Min(present.Length, onlyRow + 1);
        bool changed = false;
        int first =
            onlyRow == Marks.AllRows
                ? MemoryMarshal.Cast<double, long>(present).CommonPrefixLength(MemoryMarshal.Cast<double, long>(pre))
                : onlyRow;
        for (int row = first; row < end; row++)
        {
            if (present[row] != pre[row] && !present[row].Equals(pre[row]))
            {
                pre[row] = present[row];
                changed = true;
                store.Agenda?.Touch(pair.Pre, row);
            }
        }

        return changed && pair.Lingers;
    }

    /// <summary>
    /// A <see cref="PrePlan"/> that lies in its array, since every round of every event goes through them.
    /// </summary>
    private readonly record struct Pair(int Slot, int Pre, bool Lingers);
}
