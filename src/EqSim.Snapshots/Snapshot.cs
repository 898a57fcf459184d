namespace EqSim.Snapshots;

/// <summary>
/// A state that has been saved. It refers to nothing that can change, and can be restored any number of times.
/// </summary>
public sealed class Snapshot
{
    private readonly byte[] data;
    private readonly List<object?> shared;

    private Snapshot(byte[] data, List<object?> shared, List<string> obstacles)
    {
        this.data = data;
        this.shared = shared;
        Obstacles = obstacles;
    }

    /// <summary>Names what could not be saved. If there is any, the snapshot cannot be restored.</summary>
    public IReadOnlyList<string> Obstacles { get; }

    /// <param name="transfer">The <see cref="IStateful.Transfer"/> of the whole.</param>
    public static Snapshot Take(Action<StateArchive> transfer)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        List<object?> shared = [];
        var archive = new StateArchive(writer, shared);
        transfer(archive);
        return new Snapshot(stream.ToArray(), shared, archive.Obstacles);
    }

    /// <param name="transfer">That of a whole which has just been constructed like the one that was saved.</param>
    public void Restore(Action<StateArchive> transfer)
    {
        if (Obstacles.Count > 0)
        {
            throw new InvalidOperationException($"The snapshot lacks {Obstacles[0]}.");
        }

        using var reader = new BinaryReader(new MemoryStream(data));
        transfer(new StateArchive(reader, shared));
        if (reader.BaseStream.Position != data.Length)
        {
            throw new InvalidOperationException("Less has been restored than was saved.");
        }
    }
}
