namespace EqSim.Equations;

/// <summary>
/// Lays out what a compact plan says of its rosters, ports and changes. In an array of components, each element gets
/// rosters and ports of its own.
/// </summary>
internal sealed class StructureLayout(
    StructurePlan structure,
    SlotLayout slots,
    SourceLayout sources,
    RosterNumbers rosters,
    ItemLayout items,
    ScheduleLayout schedules
)
{
    private readonly NetworkLayout network = new(
        structure.Network,
        new Numbering(structure.Ports.Select(port => slots.DomainOf(port.Size).Box))
    );

    public StructurePlan Build(SamplePlan[] samples) =>
        structure with
        {
            Switches = Array.ConvertAll(structure.Switches, one => one with { Value = slots.Of(one.Value) }),
            InitialChanges = Of(structure.InitialChanges),
            Changes = Of(structure.Changes),
            Populations = [.. structure.Populations.SelectMany(NamesOf)],
            Carried = items.Of(structure.Carried),
            Guesses = items.Of(structure.Guesses),
            Leaving = items.Of(structure.Leaving),
            NewSamples =
            [
                .. structure.NewSamples.SelectMany(
                    (isNew, i) => Enumerable.Repeat(isNew, (int)slots.DomainOf(samples[i].Active).Box.Count)
                ),
            ],
            Rosters = [.. structure.Rosters.SelectMany(Of)],
            Ports = [.. structure.Ports.SelectMany(port => PointsOf(port.Size).Select(at => At(port, at)))],
            Network = network.Network,
            Ties = new PortTiesPlan(
                Array.ConvertAll(structure.Ties.Ways, tie =>
                    tie with
                    {
                        From = slots.Of(tie.From),
                        To = slots.Of(tie.To),
                    }
                ),
                schedules.Of(structure.Ties.Steps)
            ),
            JumpFails = structure.JumpFails < 0 ? -1 : slots.Of(structure.JumpFails),
            Modes = structure.Modes is { } modes ? Of(modes) : null,
        };

    private ModePlan Of(ModePlan modes) =>
        modes with
        {
            Fails = slots.Of(modes.Fails),
            StartFails = slots.Of(modes.StartFails),
            Parts =
            [
                .. from part in modes.Parts
                from at in PointsOf(part.Exists)
                select new PartPlan(
                    IndexedText.At(part.Name, at.Coordinates),
                    slots.At(part.Exists, at),
                    slots.At(part.IsEntered, at)
                ),
            ],
            Stores =
            [
                .. from store in modes.Stores
                from at in PointsOf(store.Store)
                select new StorePlan(
                    slots.At(store.Variable, at),
                    slots.At(store.Store, at),
                    slots.At(store.IsState, at),
                    slots.At(store.Rate, at),
                    store.HasRate < 0 ? -1 : slots.At(store.HasRate, at)
                ),
            ],
        };

    private IEnumerable<DomainPoint> PointsOf(int slot) => DomainPoint.AllOf(slots.DomainOf(slot));

    private IEnumerable<string> NamesOf(string population) =>
        IndexedText.HasHoles(population)
            ? PointsOf(Array.Find(structure.Rosters, roster => roster.Name == population)!.Size)
                .Select(at => IndexedText.At(population, at.Coordinates))
            : [population];

    private ChangePlan[] Of(ChangePlan[] changes) =>
        ItemLayout.PointByPoint(
            changes,
            change => items.DomainOfAction(change.Source, [change.Fires, .. change.Values]),
            At
        );

    private ChangePlan At(ChangePlan change, DomainPoint at) =>
        change with
        {
            Fires = slots.At(change.Fires, at),
            Values = slots.At(change.Values, at),
            Member = slots.At(change.Member, at),
            Source = sources.At(change.Source, at),
            Roster = rosters.At(change.Roster, at),
            Target = rosters.At(change.Target, at),
            Population = IndexedText.At(change.Population, at.Coordinates),
            Route = change.Route is null ? null : network.At(change.Route, at.Coordinates),
        };

    private PortPlan At(PortPlan port, DomainPoint at) =>
        new(
            IndexedText.At(port.Name, at.Coordinates),
            slots.At(port.Size, at),
            rosters.At(port.Roster, at),
            slots.At(port.Fields, at),
            port.Lingers
        );

    private IEnumerable<RosterPlan> Of(RosterPlan roster)
    {
        ScheduleStep[] surroundings = roster.Birth.Surroundings;
        ScheduleStep[]? shared = schedules.StaysAtItsPoint(surroundings, slots.DomainOf(roster.Size))
            ? null
            : schedules.Of(surroundings);
        return PointsOf(roster.Size).Select(at => At(roster, at, shared ?? schedules.At(surroundings, at)));
    }

    private RosterPlan At(RosterPlan roster, DomainPoint at, ScheduleStep[] surroundings) =>
        roster with
        {
            Name = IndexedText.At(roster.Name, at.Coordinates),
            Size = slots.At(roster.Size, at),
            Position = slots.At(roster.Position, at),
            Serial = slots.At(roster.Serial, at),
            Inputs = slots.At(roster.Inputs, at),
            Columns = slots.At(roster.Columns, at),
            States = slots.At(roster.States, at),
            Derivatives = slots.At(roster.Derivatives, at),
            Nominals = slots.At(roster.Nominals, at),
            Leaving = slots.At(roster.Leaving, at),
            Lasting = Array.ConvertAll(roster.Lasting, parameter => new LastingPlan(
                slots.At(parameter.Slot, at),
                slots.At(parameter.Carrier, at)
            )),
            Birth = At(roster.Birth, at, surroundings),
            Nesting = roster.Nesting?.Renumbered(slot => slots.At(slot, at)),
            Pairs = roster.Pairs is null ? null : At(roster.Pairs, at),
        };

    private PairPlan At(PairPlan pairs, DomainPoint at) =>
        new(
            pairs.Pairing.Renumbered(slot => slots.At(slot, at), slot => slots.At(slot, at)),
            schedules.Of(pairs.AtEvents),
            schedules.Of(pairs.BetweenEvents),
            slots.At(pairs.Kept, at),
            slots.At(pairs.Flags, at),
            slots.At(pairs.Watches, at)
        );

    private BirthPlan At(BirthPlan birth, DomainPoint at, ScheduleStep[] surroundings) =>
        new(
            schedules.At(birth.Initial, at),
            surroundings,
            schedules.At(birth.ActionSteps, at),
            [.. birth.Actions.Select(action => items.At(action, at))],
            [.. birth.Changes.Select(change => At(change, at))]
        )
        {
            Screening = schedules.At(birth.Screening, at),
            IsInOrder = birth.IsInOrder,
            SecondLook = schedules.At(birth.SecondLook, at),
            StateMatrices = schedules.At(birth.StateMatrices, at),
            IsDegenerate = slots.At(birth.IsDegenerate, at),
        };
}
