namespace EqSim.Equations;

/// <summary>Lays out what a compact plan says of its rosters, ports and changes.</summary>
internal sealed class StructureLayout(SlotLayout slots, ItemLayout items, ScheduleLayout schedules)
{
    public StructurePlan Of(StructurePlan structure, SamplePlan[] samples) =>
        structure with
        {
            Switches = Array.ConvertAll(structure.Switches, one => one with { Value = slots.Of(one.Value) }),
            InitialChanges = items.Of(structure.InitialChanges),
            Changes = items.Of(structure.Changes),
            Carried = items.Of(structure.Carried),
            Guesses = items.Of(structure.Guesses),
            Leaving = items.Of(structure.Leaving),
            NewSamples =
            [
                .. structure.NewSamples.SelectMany(
                    (isNew, i) => Enumerable.Repeat(isNew, (int)slots.DomainOf(samples[i].Active).Box.Count)
                ),
            ],
            Rosters = Array.ConvertAll(structure.Rosters, Of),
            Ports = Array.ConvertAll(structure.Ports, port =>
                port with
                {
                    Size = slots.Of(port.Size),
                    Fields = slots.Of(port.Fields),
                }
            ),
        };

    private RosterPlan Of(RosterPlan roster) =>
        roster with
        {
            Size = slots.Of(roster.Size),
            Position = slots.Of(roster.Position),
            Serial = slots.Of(roster.Serial),
            Inputs = slots.Of(roster.Inputs),
            Columns = slots.Of(roster.Columns),
            States = slots.Of(roster.States),
            Derivatives = slots.Of(roster.Derivatives),
            Nominals = slots.Of(roster.Nominals),
            Leaving = slots.Of(roster.Leaving),
            Birth = Of(roster.Birth),
        };

    private BirthPlan Of(BirthPlan birth) =>
        new(
            schedules.Of(birth.Initial),
            schedules.Of(birth.Surroundings),
            schedules.Of(birth.ActionSteps),
            items.Of(birth.Actions),
            items.Of(birth.Changes)
        )
        {
            Screening = schedules.Of(birth.Screening),
            IsDegenerate = slots.Of(birth.IsDegenerate),
        };
}
