namespace EqSim.Equations;

/// <summary>
/// Gives the names of a compact plan their slots. An array is cut where its slots do not go on evenly.
/// </summary>
internal sealed class CatalogLayout(SlotLayout slots)
{
    private readonly List<PlanVariable> scalars = [];
    private readonly List<long> places = [];
    private readonly List<PlanArray> arrays = [];
    private readonly Dictionary<VariableTraits, VariableTraits> withBounds = [];

    public static VariableCatalog Of(VariableCatalog compact, SlotLayout slots)
    {
        var layout = new CatalogLayout(slots);
        layout.scalars.Capacity = compact.Scalars.Length;
        layout.places.Capacity = compact.Scalars.Length;
        for (int i = 0; i < compact.Scalars.Length; i++)
        {
            layout.Add(compact.Scalars[i], compact.PlaceOf(i));
        }

        foreach (PlanArray array in compact.Arrays)
        {
            layout.Add(array);
        }

        return new VariableCatalog([.. layout.scalars], [.. layout.places], [.. layout.arrays]);
    }

    private void Add(PlanVariable scalar, long place)
    {
        places.Add(place);
        scalars.Add(
            scalar with
            {
                Slot = slots.Of(scalar.Slot),
                SettingSlot = slots.Of(scalar.SettingSlot),
                Traits = Of(scalar.Traits),
            }
        );
    }

    private VariableTraits Of(VariableTraits traits)
    {
        if (traits is { MinSlot: < 0, MaxSlot: < 0 })
        {
            return traits;
        }

        if (!withBounds.TryGetValue(traits, out VariableTraits? laidOut))
        {
            laidOut = traits with { MinSlot = slots.Of(traits.MinSlot), MaxSlot = slots.Of(traits.MaxSlot) };
            withBounds[traits] = laidOut;
        }

        return laidOut;
    }

    private void Add(PlanArray array)
    {
        var (_, value, setting, min, max) = array.First;
        int[] read = [.. new[] { value, setting, min, max }.Where(slot => slot >= 0)];
        var at = new Func<int[], ElementAddress>(point => new ElementAddress(
            array.AddressAt(point).Place,
            slots.At(value, point),
            slots.At(setting, point),
            slots.At(min, point),
            slots.At(max, point)
        ));
        List<SlotBlock>[] blocks = Array.ConvertAll(read, slot => slots.Read(slot, array.Box));
        bool isListed = blocks.SelectMany(parts => parts).Any(block => block.Table is not null);
        foreach (
            IndexBox cell in isListed ? array.Box.Points().Select(IndexBox.At) : SlotBlock.Cells(array.Box, blocks)
        )
        {
            var part = PlanArray.Over(cell, array.Name, array.Traits, array.IsNegated, at);
            if (part.Count > 1)
            {
                arrays.Add(part);
                continue;
            }

            // A scalar is found by its name at once, and the parts of an array only one after the other.
            scalars.Add(part[0]);
            places.Add(part.First.Place);
        }
    }
}
