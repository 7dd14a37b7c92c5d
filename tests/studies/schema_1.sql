BEGIN TRANSACTION;
CREATE TABLE instances (hash TEXT PRIMARY KEY, content TEXT NOT NULL);
INSERT INTO "instances" VALUES('e6ee39a0cfdba2aadeb92db4dc375848f8d26c61993be3d5461f2ff5ef9a2960','{"name": "raleigh-15", "convention": "benchmark", "vehicle": {"range": 180.0, "shift": 660.0, "speed": 40.0000002, "service": 30.0, "refuel": 15.0}, "depot": {"key": "d0", "latitude": 35.769073, "longitude": -78.651645}, "stations": [{"key": "f0", "latitude": 35.769073, "longitude": -78.651645}, {"key": "f1", "latitude": 35.98943, "longitude": -80.323565}, {"key": "f2", "latitude": 34.672319, "longitude": -79.700221}, {"key": "f3", "latitude": 35.162397, "longitude": -79.022099}, {"key": "f4", "latitude": 35.49038, "longitude": -77.375216}, {"key": "f5", "latitude": 34.403252, "longitude": -78.785017}], "customers": [{"key": "c1", "latitude": 35.62307, "longitude": -78.035612}, {"key": "c2", "latitude": 35.772935, "longitude": -78.653381}, {"key": "c3", "latitude": 35.953975, "longitude": -79.913794}, {"key": "c4", "latitude": 35.167537, "longitude": -79.240985}, {"key": "c5", "latitude": 35.151615, "longitude": -79.516226}, {"key": "c6", "latitude": 36.008895, "longitude": -78.765348}, {"key": "c7", "latitude": 36.425196, "longitude": -77.651652}, {"key": "c8", "latitude": 36.038608, "longitude": -80.278279}, {"key": "c9", "latitude": 36.586574, "longitude": -78.928496}, {"key": "c10", "latitude": 35.055739, "longitude": -79.255197}, {"key": "c11", "latitude": 36.64806, "longitude": -79.605882}, {"key": "c12", "latitude": 36.042635, "longitude": -78.247069}, {"key": "c13", "latitude": 35.978752, "longitude": -78.813717}, {"key": "c14", "latitude": 35.805956, "longitude": -80.529234}, {"key": "c15", "latitude": 35.96359, "longitude": -80.155038}], "benchmark_omits": [], "changes": {"convention": "benchmark", "range": 170.0}}');
CREATE TABLE runs (
        id INTEGER PRIMARY KEY, key TEXT NOT NULL, error TEXT, distance REAL, served INTEGER,
        vehicles INTEGER, seconds REAL, best_known REAL, routes TEXT);
INSERT INTO "runs" VALUES(1,'52370eb4bd4ffdf48b472b107e45e772',NULL,9.8026630891872946448e+02,15,4,7.90008999956626212224e-04,NULL,'[["d0","c2","c13","c6","c12","c1","f0","c4","c10","d0"],["d0","c9","f0","c5","f3","d0"],["d0","c3","f1","c8","c15","c14","f1","c11","d0"],["d0","c7","d0"]]');
INSERT INTO "runs" VALUES(2,'b328002340cd9a0150b0fb4c8e4a5723',NULL,9.56122777359747715291e+02,15,4,1.21554399993328843265e-03,NULL,'[["d0","c2","c13","c6","c12","c1","f0","c4","c10","d0"],["d0","c9","f3","c5","f0","d0"],["d0","c11","f1","c14","f1","c8","c15","c3","d0"],["d0","c7","d0"]]');
INSERT INTO "runs" VALUES(3,'c268315e2eaae1bcde6a4f966b3245ad',NULL,9.67391529881497490381e+02,15,4,0.000980703000095673,NULL,'[["d0","c2","c13","c6","c12","c1","f0","c4","c10","d0"],["d0","c9","f3","c5","f0","d0"],["d0","c11","c8","c15","f1","c14","f1","c3","d0"],["d0","c7","d0"]]');
CREATE TABLE slots (
        study TEXT NOT NULL, instance TEXT NOT NULL, variant INTEGER NOT NULL,
        seed INTEGER NOT NULL, run INTEGER NOT NULL,
        PRIMARY KEY (study, instance, variant, seed)) WITHOUT ROWID;
INSERT INTO "slots" VALUES('ad9e4408e1','raleigh-15',0,1,1);
INSERT INTO "slots" VALUES('ad9e4408e1','raleigh-15',1,1,2);
INSERT INTO "slots" VALUES('ad9e4408e1','raleigh-15',1,2,3);
CREATE TABLE studies (
        id TEXT PRIMARY KEY, title TEXT NOT NULL, started REAL NOT NULL, size INTEGER NOT NULL,
        definition TEXT NOT NULL);
INSERT INTO "studies" VALUES('ad9e4408e1','First',1.79815647585795783999e+09,3,'{"title": "First", "instances": {"raleigh-15": "e6ee39a0cfdba2aadeb92db4dc375848f8d26c61993be3d5461f2ff5ef9a2960"}, "variants": [{"algorithm": "greedy", "parameters": {"complete": true}, "limits": {}, "seeded": false, "only_on": []}, {"algorithm": "sa-swap", "parameters": {"complete": true, "temperature": 665.0, "alpha": 0.8, "end_temperature": 1.0, "proposals": 1}, "limits": {}, "seeded": true, "only_on": []}], "seeds": [1, 2], "solver": "496f843018c7de6d"}');
CREATE INDEX runs_by_key ON runs (key);
COMMIT;
PRAGMA application_id = 1196839504;
PRAGMA user_version = 1;
