"""What stations, resources and sources are assembled from: lines, servers, timetables."""
